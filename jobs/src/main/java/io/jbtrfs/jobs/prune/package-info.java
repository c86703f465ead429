/** Decides which snapshots may go, and deletes them. */
@NullMarked
package io.jbtrfs.jobs.prune;

import org.jspecify.annotations.NullMarked;
