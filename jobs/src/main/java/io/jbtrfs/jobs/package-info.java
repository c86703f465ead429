/** What a run and a status both need to know about a job's snapshots. */
@NullMarked
package io.jbtrfs.jobs;

import org.jspecify.annotations.NullMarked;
