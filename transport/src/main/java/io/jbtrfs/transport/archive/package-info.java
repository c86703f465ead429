/** Archives: one compressed and maybe encrypted stream for each snapshot, in a directory or a bucket. */
@NullMarked
package io.jbtrfs.transport.archive;

import org.jspecify.annotations.NullMarked;
