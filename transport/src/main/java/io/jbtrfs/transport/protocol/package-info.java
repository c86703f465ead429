/** Frames and messages on a link, for client and server alike. docs/protocol.md is the reference. */
@NullMarked
package io.jbtrfs.transport.protocol;

import org.jspecify.annotations.NullMarked;
