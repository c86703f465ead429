/** What the commands that btrfs-progs has too share: their base class, and its way to lay out sizes and tables. */
@NullMarked
package io.jbtrfs.cli.disk;

import org.jspecify.annotations.NullMarked;
