/** Implements {@link io.jbtrfs.model.Snapshot} on a mounted btrfs, and finds what has changed in a subvolume. */
@NullMarked
package io.jbtrfs.kernel.snapshot;

import org.jspecify.annotations.NullMarked;
