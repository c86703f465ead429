/** The commands for the backup disk: image, scrub, device, replace, quota, qgroup and inspect-internal. */
@NullMarked
package io.jbtrfs.cli.disk;

import org.jspecify.annotations.NullMarked;
