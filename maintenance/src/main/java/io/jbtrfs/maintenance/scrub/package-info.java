/** Reads every copy of every block and repairs the bad ones: by the kernel where mounted, and else by ourselves. */
@NullMarked
package io.jbtrfs.maintenance.scrub;

import org.jspecify.annotations.NullMarked;
