package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Snapshot;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * Hashes a file's bytes so that layout, compression and holes do not show. The file is cut into blocks of 4 KiB; each is
 * hashed with its offset and without its trailing zeros, and left out if that leaves nothing. So holes cost no time.
 */
final class ContentHasher implements Closeable {
    private static final int BLOCK_SIZE = 4096;
    private static final int READ_SIZE = 1 << 20;

    private final Snapshot snapshot;
    private final Liveness liveness;
    private final ExtentReader reader;
    private final ExtentCodec codec = new ExtentCodec();
    private final MessageDigest sha = Digests.sha256();
    private final ByteBuffer data = ByteBuffer.allocateDirect(READ_SIZE);
    private final ByteBuffer label = ByteBuffer.allocate(Long.BYTES + Integer.BYTES);

    ContentHasher(Snapshot snapshot, Liveness liveness) throws IOException {
        this.snapshot = snapshot;
        this.liveness = liveness;
        this.reader = snapshot.openReader();
    }

    byte[] hash(ItemCursor cursor, long inode, long size) throws IOException {
        sha.update(label.clear().putLong(size).flip());
        FileLayout layout = new FileLayout(cursor, inode);
        for (long offset = 0; offset < size; ) {
            FileExtent extent = layout.at(offset);
            long end = Math.min(extent.end(), size);
            switch (extent) {
                case FileExtent.Hole _ -> {}
                case FileExtent.Inline inline -> addBlocks(0, decode(inline).limit((int) end));
                case FileExtent.Regular regular -> {
                    end = offset + Math.min(end - offset, READ_SIZE);
                    liveness.require();
                    reader.readDecoded(inode, regular, offset, data.clear().limit((int) (end - offset)));
                    addBlocks(offset, data.position(0));
                }
            }
            offset = end;
        }
        return sha.digest();
    }

    private ByteBuffer decode(FileExtent.Inline inline) throws DamagedException {
        ByteBuffer stored = inline.stored().asBuffer();
        return inline.compression() == Compression.NONE
                ? stored
                : codec.decode(Encoding.of(inline.compression(), snapshot.sectorSize()), stored, inline.decodedSize());
    }

    /** The offset is on a block boundary, as that of every extent is. */
    private void addBlocks(long offset, ByteBuffer bytes) {
        for (int start = 0; start < bytes.limit(); start += BLOCK_SIZE) {
            int end = Math.min(start + BLOCK_SIZE, bytes.limit());
            while (end - start >= Long.BYTES && bytes.getLong(end - Long.BYTES) == 0) {
                end -= Long.BYTES;
            }
            while (end > start && bytes.get(end - 1) == 0) {
                end--;
            }
            if (end > start) {
                sha.update(label.clear()
                        .putLong(offset + start)
                        .putInt(end - start)
                        .flip());
                sha.update(bytes.slice(start, end - start));
            }
        }
    }

    @Override
    public void close() throws IOException {
        codec.close();
        reader.close();
    }
}
