/** Serves a directory to clients, and confines each to what it was granted. */
@NullMarked
package io.jbtrfs.transport.server;

import org.jspecify.annotations.NullMarked;
