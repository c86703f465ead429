/** Implements {@link io.jbtrfs.model.Volume} on any filesystem, with ordinary directories in place of snapshots. */
@NullMarked
package io.jbtrfs.kernel.plain;

import org.jspecify.annotations.NullMarked;
