package io.jbtrfs.image.cow;

/**
 * What bounds a writer's memory and the work that a commit has to wait for. All are in bytes.
 *
 * @param cache tree blocks in memory, beyond which the oldest are written out
 * @param largestCache what that grows to while written blocks keep being needed again
 * @param metadataPerCommit new tree blocks after which a commit is due
 * @param dataPerCommit new data after which a commit is due
 */
public record WriteLimits(long cache, long largestCache, long metadataPerCommit, long dataPerCommit) {
    public static final WriteLimits DEFAULT = new WriteLimits(16L << 20, 144L << 20, 512L << 20, 4L << 30);
}
