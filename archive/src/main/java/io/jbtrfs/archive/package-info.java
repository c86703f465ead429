/** The endpoint of stored streams: one compressed and maybe encrypted file for each snapshot. */
@NullMarked
package io.jbtrfs.archive;

import org.jspecify.annotations.NullMarked;
