/** Shows what is on the disk: superblocks, trees, chunks, and which file an inode or address belongs to. */
@NullMarked
package io.jbtrfs.maintenance.inspect;

import org.jspecify.annotations.NullMarked;
