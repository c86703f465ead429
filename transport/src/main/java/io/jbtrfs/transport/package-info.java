/** Places that hold snapshots, on this machine or another, behind one interface: {@link io.jbtrfs.transport.Endpoint}. */
@NullMarked
package io.jbtrfs.transport;

import org.jspecify.annotations.NullMarked;
