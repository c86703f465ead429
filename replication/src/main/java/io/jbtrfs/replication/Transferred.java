package io.jbtrfs.replication;

import io.jbtrfs.model.BytePath;
import java.time.Duration;
import java.util.List;

/**
 * A step that is done.
 *
 * @param bytes the stream bytes sent in this run, over all attempts
 * @param resumedAt where in the stream the last attempt began
 * @param nested the subvolumes that the snapshot leaves out
 */
public record Transferred(PlannedTransfer step, long bytes, long resumedAt, List<BytePath> nested, Duration time) {}
