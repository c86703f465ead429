/** Files, directories and attributes as items of a subvolume's tree, changed as the kernel would change them. */
@NullMarked
package io.jbtrfs.image.files;

import org.jspecify.annotations.NullMarked;
