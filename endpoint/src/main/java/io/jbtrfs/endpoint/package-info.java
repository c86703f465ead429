/** What every location that holds snapshots can do, behind one interface: {@link io.jbtrfs.endpoint.Endpoint}. */
@NullMarked
package io.jbtrfs.endpoint;

import org.jspecify.annotations.NullMarked;
