/** The scrub commands, which check every block of a disk. */
@NullMarked
package io.jbtrfs.cli.disk.scrub;

import org.jspecify.annotations.NullMarked;
