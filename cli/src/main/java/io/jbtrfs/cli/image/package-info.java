/** The image commands, which create and resize images and delete subvolumes in them. */
@NullMarked
package io.jbtrfs.cli.image;

import org.jspecify.annotations.NullMarked;
