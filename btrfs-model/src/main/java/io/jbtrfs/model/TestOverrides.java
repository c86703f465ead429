package io.jbtrfs.model;

/**
 * Reads the system properties with which tests change sizes and waits, so that a small, quick test reaches what takes
 * gigabytes or minutes in use. They are not for users, and may change in any release. A test sets one with
 * {@code JBTRFS_JAVA_OPTIONS=-Djbtrfs.NAME=NUMBER}. Each method takes the value that holds without it.
 */
public final class TestOverrides {
    private TestOverrides() {}

    /** The size of the batches in which the sender encodes commands. Small ones give many positions to resume from. */
    public static int batchBytes(int usual) {
        return Integer.getInteger("jbtrfs.batchBytes", usual);
    }

    /** How much of a stream arrives between two checkpoints. */
    public static long checkpointBytes(long usual) {
        return Long.getLong("jbtrfs.checkpointBytes", usual);
    }

    /** How long a slow transfer goes without a checkpoint. */
    public static long checkpointMillis(long usual) {
        return Long.getLong("jbtrfs.checkpointMillis", usual);
    }

    /** How long a peer may stay silent before its connection counts as dead. */
    public static long silenceMillis(long usual) {
        return Long.getLong("jbtrfs.silenceMillis", usual);
    }

    /** How long a run waits for a target that shows no progress, before it goes on with other work. */
    public static long stallMillis(long usual) {
        return Long.getLong("jbtrfs.stallMillis", usual);
    }

    /** The wait before a failed transfer is first tried again. */
    public static long retryMillis(long usual) {
        return Long.getLong("jbtrfs.retryMillis", usual);
    }

    /** The wait before a failed request to S3 is first tried again. */
    public static long s3RetryMillis(long usual) {
        return Long.getLong("jbtrfs.s3RetryMillis", usual);
    }

    /** The smallest part of an upload to S3. */
    public static int partBytes(int usual) {
        return Integer.getInteger("jbtrfs.partBytes", usual);
    }
}
