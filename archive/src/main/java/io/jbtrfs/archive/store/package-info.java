/** A flat set of files that appear whole or not at all, and its implementation in a directory. */
@NullMarked
package io.jbtrfs.archive.store;

import org.jspecify.annotations.NullMarked;
