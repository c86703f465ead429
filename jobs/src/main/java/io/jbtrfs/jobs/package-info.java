/** Runs jobs, remembers what each target holds, and reports on them. */
@NullMarked
package io.jbtrfs.jobs;

import org.jspecify.annotations.NullMarked;
