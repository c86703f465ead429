/** Runs jobs, remembers what each target holds, and reports on them. */
@NullMarked
package io.jbtrfs.replication.jobs;

import org.jspecify.annotations.NullMarked;
