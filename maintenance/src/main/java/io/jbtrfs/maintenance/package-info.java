/** Gives one view of a filesystem, mounted or not, to the subpackages, which hold one group of commands each. */
@NullMarked
package io.jbtrfs.maintenance;

import org.jspecify.annotations.NullMarked;
