/** Byte names, btrfs keys and items, and the three interfaces that send and receive are written against. No I/O. */
@NullMarked
package io.jbtrfs.model;

import org.jspecify.annotations.NullMarked;
