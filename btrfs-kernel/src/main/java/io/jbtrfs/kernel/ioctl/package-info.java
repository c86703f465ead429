/** The btrfs ioctls that snapshots, drafts and administration share. */
@NullMarked
package io.jbtrfs.kernel.ioctl;

import org.jspecify.annotations.NullMarked;
