/** Adds, removes and replaces devices, behind the guards that keep a wrong name from costing a disk. */
@NullMarked
package io.jbtrfs.maintenance.device;

import org.jspecify.annotations.NullMarked;
