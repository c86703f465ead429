/** Reads a mounted snapshot, and finds what has changed in it. */
@NullMarked
package io.jbtrfs.kernel.snapshot;

import org.jspecify.annotations.NullMarked;
