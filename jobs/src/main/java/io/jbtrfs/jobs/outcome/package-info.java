/** What a run did, as immutable values. Pruning, the state and the exit code follow from them. */
@NullMarked
package io.jbtrfs.jobs.outcome;

import org.jspecify.annotations.NullMarked;
