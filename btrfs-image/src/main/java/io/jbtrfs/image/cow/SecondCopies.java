package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Does without the second copies of some tree blocks for the length of a deletion, and then writes them again. It is the
 * last way to find room on a full host. A crash meanwhile loses nothing but those copies, which a scrub restores.
 */
final class SecondCopies {
    private static final long MOST_PUNCHED = 32 * ChunkAllocator.MIB;

    private final Filesystem filesystem;
    private final RangeSet missing = new RangeSet();
    private final byte[] first;
    private final byte[] second;

    SecondCopies(Filesystem filesystem) {
        this.filesystem = filesystem;
        this.first = new byte[filesystem.nodeSize()];
        this.second = new byte[filesystem.nodeSize()];
    }

    void punchOut() throws IOException {
        requireThatRoomComesBack();
        for (Chunk chunk : filesystem.chunks().all()) {
            if (chunk.holds(Chunk.METADATA | Chunk.SYSTEM)) {
                for (long block = nextBlock(chunk.start(), chunk.end());
                        block < chunk.end() && missing.total() < MOST_PUNCHED;
                        block = nextBlock(block + 1, chunk.end())) {
                    punchOut(block);
                }
            }
        }
    }

    /** A host may keep what it is given. So the first copies to go are of blocks that any next commit replaces. */
    private void requireThatRoomComesBack() throws IOException {
        long root = filesystem.superblock().rootTree().address();
        punchOut(root);
        punchOut(filesystem.requireRoot(TreeId.EXTENT).pointer().address());
        if (filesystem.superblock().has(Feature.FREE_SPACE_TREE)) {
            punchOut(filesystem.requireRoot(TreeId.FREE_SPACE).pointer().address());
        }
        filesystem.device().flush();
        if (missing.overlaps(root, root + 1)) {
            writeAgain(root);
        }
    }

    /** A copy goes only if the first one is the same. */
    private void punchOut(long block) throws IOException {
        Chunk chunk = filesystem.chunks().containing(block);
        if (chunk.copies() > 1) {
            filesystem.readCopy(chunk, 0, block, ByteBuffer.wrap(first), true);
            filesystem.readCopy(chunk, 1, block, ByteBuffer.wrap(second), true);
            if (Arrays.equals(first, second)) {
                missing.add(block, block + first.length);
                filesystem.device().discard(chunk.locate(block, 1).offset(), first.length);
            }
        }
    }

    /** Gives the chunk through which to write a new block, so that it gets only its first copy. */
    Chunk postpone(Chunk chunk, long block) {
        if (chunk.copies() < 2) {
            return chunk;
        }
        missing.add(block, block + first.length);
        return new Chunk(
                chunk.start(),
                chunk.length(),
                chunk.flags() & ~Chunk.DUP,
                1,
                chunk.stripes().subList(0, 1));
    }

    /** For those blocks that the last commit still has. */
    void restore() throws IOException {
        filesystem.requireUndisturbed();
        for (RangeSet.Range range : missing) {
            for (long block = nextBlock(range.start(), range.end());
                    block < range.end();
                    block = nextBlock(block + 1, range.end())) {
                writeAgain(block);
            }
        }
        filesystem.device().flush();
    }

    private void writeAgain(long block) throws IOException {
        Chunk chunk = filesystem.chunks().containing(block);
        filesystem.readCopy(chunk, 0, block, ByteBuffer.wrap(first), true);
        filesystem.device().write(ByteBuffer.wrap(first), chunk.locate(block, 1).offset());
    }

    /** The first tree block in a range, or else its end. */
    private long nextBlock(long start, long end) throws IOException {
        TreeCursor item = filesystem.cursor(TreeId.EXTENT);
        for (boolean more = item.seek(start, 0, 0); more && item.objectId() < end; more = item.next()) {
            if (item.type() == DiskType.METADATA_ITEM) {
                return item.objectId();
            }
        }
        return end;
    }
}
