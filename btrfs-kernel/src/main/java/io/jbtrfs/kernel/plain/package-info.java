/** The volume in which snapshots are ordinary directories, on any filesystem. */
@NullMarked
package io.jbtrfs.kernel.plain;

import org.jspecify.annotations.NullMarked;
