/** Volume, Snapshot and Draft on a mounted filesystem. All ioctls are made here. */
@NullMarked
package io.jbtrfs.kernel;

import org.jspecify.annotations.NullMarked;
