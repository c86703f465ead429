package io.jbtrfs.send;

import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.Snapshot;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Checks what was concluded from equal addresses. A balance can free an address and put other data there, so once one
 * may have run, the bytes themselves are compared, and sent if they differ.
 */
final class AddressGuard implements Closeable {
    private static final int CHUNK = 128 * 1024;

    private final LayoutWatch watch;
    private final Snapshot snapshot;
    private final Map<UUID, ExtentReader> sourceReaders = new HashMap<>();
    private @Nullable ExtentReader reader;
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    AddressGuard(LayoutWatch watch, Snapshot snapshot) {
        this.watch = watch;
        this.snapshot = snapshot;
    }

    /** Replaces the pieces of one file that turn out to be wrong. */
    void confirm(long inode, List<Piece> pieces, @Nullable Snapshot parent) throws IOException {
        boolean byAddress = false;
        for (Piece piece : pieces) {
            byAddress |= piece instanceof Piece.Kept || piece instanceof Piece.Cloned;
        }
        if (!byAddress || !watch.isDisturbed()) {
            return;
        }
        for (int i = 0; i < pieces.size(); i++) {
            Piece piece = pieces.get(i);
            FileExtent.Regular wrong = switch (piece) {
                case Piece.Kept kept ->
                    parent != null && matches(inode, kept, kept.extent(), parent, inode, kept.start())
                            ? null
                            : kept.extent();
                case Piece.Cloned clone ->
                    matches(inode, clone, clone.extent(), clone.origin().snapshot(), clone.inode(), clone.offset())
                            ? null
                            : clone.extent();
                case Piece.Data _, Piece.Zeroed _ -> null;
            };
            if (wrong != null) {
                pieces.set(i, new Piece.Data(piece.start(), piece.end(), wrong));
            }
        }
    }

    private boolean matches(
            long inode, Piece piece, FileExtent.Regular extent, Snapshot source, long sourceInode, long sourceOffset)
            throws IOException {
        if (reader == null) {
            reader = snapshot.openReader();
            buffer = ByteBuffer.allocateDirect(2 * CHUNK);
        }
        ExtentReader sourceReader = sourceReaders.get(source.subvolume().uuid());
        if (sourceReader == null) {
            sourceReader = source.openReader();
            sourceReaders.put(source.subvolume().uuid(), sourceReader);
        }
        long length = piece.end() - piece.start();
        FileExtent.Regular claimed = new FileExtent.Regular(
                sourceOffset,
                sourceOffset + length,
                extent.generation(),
                extent.compression(),
                extent.address(),
                extent.storedSize(),
                extent.decodedSize(),
                extent.offsetOf(piece.start()));
        for (long done = 0; done < length; done += CHUNK) {
            int size = (int) Math.min(CHUNK, length - done);
            reader.readDecoded(inode, extent, piece.start() + done, buffer.slice(0, size));
            sourceReader.readDecoded(sourceInode, claimed, sourceOffset + done, buffer.slice(CHUNK, size));
            if (!buffer.slice(0, size).equals(buffer.slice(CHUNK, size))) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        for (ExtentReader sourceReader : sourceReaders.values()) {
            sourceReader.close();
        }
        if (reader != null) {
            reader.close();
        }
    }
}
