/**
 * Implements {@link io.jbtrfs.model.Volume} on a mounted btrfs: it finds the subvolumes, and leaves reading one to
 * {@code snapshot} and writing one to {@code draft}.
 */
@NullMarked
package io.jbtrfs.kernel;

import org.jspecify.annotations.NullMarked;
