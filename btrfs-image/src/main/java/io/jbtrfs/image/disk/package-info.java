/** The on-disk format, and a reader that checks all that it reads. Nothing here changes an image. */
@NullMarked
package io.jbtrfs.image.disk;

import org.jspecify.annotations.NullMarked;
