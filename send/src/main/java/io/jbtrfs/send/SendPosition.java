package io.jbtrfs.send;

/**
 * How far a stream has come, in terms that no balance or deduplication changes.
 *
 * @param step how many steps of the name plan are done
 * @param inode 0 while the name plan lasts; after that, all files with lower numbers are complete
 * @param offset if not 0, that file exists and has its final contents up to here
 */
public record SendPosition(long step, long inode, long offset) {
    static final SendPosition START = new SendPosition(0, 0, 0);
}
