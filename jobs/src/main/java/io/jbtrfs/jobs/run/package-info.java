/** Runs jobs: looks, takes snapshots, transfers, checks, prunes and records, in that order. */
@NullMarked
package io.jbtrfs.jobs.run;

import org.jspecify.annotations.NullMarked;
