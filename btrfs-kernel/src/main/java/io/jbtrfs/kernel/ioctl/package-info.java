/**
 * Wraps the kernel calls that the other packages share in typed methods: subvolumes, tree searches, flags, encoded I/O
 * and syncing.
 */
@NullMarked
package io.jbtrfs.kernel.ioctl;

import org.jspecify.annotations.NullMarked;
