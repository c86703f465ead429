/** Tells how fresh the snapshots and replicas of jobs are. */
@NullMarked
package io.jbtrfs.jobs.status;

import org.jspecify.annotations.NullMarked;
