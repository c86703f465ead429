/** Volumes, snapshots and drafts on a btrfs that is not mounted. {@link io.jbtrfs.image.Image} is the way in. */
@NullMarked
package io.jbtrfs.image;

import org.jspecify.annotations.NullMarked;
