/** Reads, writes and dumps btrfs send streams. */
@NullMarked
package io.jbtrfs.stream;

import org.jspecify.annotations.NullMarked;
