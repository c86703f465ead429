/** The commands that count and limit space: quota and qgroup. */
@NullMarked
package io.jbtrfs.cli.disk.quota;

import org.jspecify.annotations.NullMarked;
