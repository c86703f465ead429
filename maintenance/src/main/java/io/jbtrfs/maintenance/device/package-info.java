/** Adds, removes and replaces devices, after checking that a mistyped name will not overwrite a disk in use. */
@NullMarked
package io.jbtrfs.maintenance.device;

import org.jspecify.annotations.NullMarked;
