/** The commands for the devices of a filesystem: device and replace. */
@NullMarked
package io.jbtrfs.cli.disk.device;

import org.jspecify.annotations.NullMarked;
