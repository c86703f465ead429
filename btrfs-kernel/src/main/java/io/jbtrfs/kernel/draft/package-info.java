/** Builds a subvolume or directory out of sight, and publishes it. */
@NullMarked
package io.jbtrfs.kernel.draft;

import org.jspecify.annotations.NullMarked;
