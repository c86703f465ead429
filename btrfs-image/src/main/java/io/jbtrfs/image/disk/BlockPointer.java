package io.jbtrfs.image.disk;

/** Where a tree block is, and what its header must say. */
public record BlockPointer(long address, int level, long generation) {
    /** For a block that is known only from a back reference. */
    public static final long ANY_GENERATION = -1;
}
