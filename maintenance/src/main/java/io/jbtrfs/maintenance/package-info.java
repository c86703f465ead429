/** Looks after the disk that holds the replicas, mounted or not. The subpackages hold one group of commands each. */
@NullMarked
package io.jbtrfs.maintenance;

import org.jspecify.annotations.NullMarked;
