package io.jbtrfs.endpoint;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a sender needs to continue a stream. Receivers store it with a checkpoint. docs/protocol.md has the layout.
 *
 * @param directoryId the {@link Listing#directoryId} of the source
 * @param began when the first attempt began, by the source's clock
 * @param streamBytes how much was delivered up to here; for display only
 */
public record ResumeToken(
        int positionVersion,
        boolean fileFlags,
        Bytes directoryId,
        Bound snapshot,
        @Nullable Bound parent,
        Timestamp began,
        long step,
        long inode,
        long offset,
        long streamBytes) {
    public static final int DIRECTORY_ID_SIZE = 16;
    private static final int FORMAT_VERSION = 1;
    private static final int SIZE = 120;

    /** A source snapshot by its own UUID, and its ctransid when the first attempt began. */
    public record Bound(UUID uuid, long ctransid) {}

    public Bytes encode() {
        ByteBuffer out = ByteBuffer.allocate(SIZE).order(ByteOrder.LITTLE_ENDIAN);
        out.putInt(FORMAT_VERSION).putInt(positionVersion).putInt(fileFlags ? 1 : 0);
        directoryId.writeTo(out);
        for (Bound bound : List.of(snapshot, parent == null ? new Bound(new UUID(0, 0), 0) : parent)) {
            out.put(Uuids.toBytes(bound.uuid())).putLong(bound.ctransid());
        }
        out.putLong(began.seconds()).putInt(began.nanos());
        return Bytes.copyOf(out.putLong(step)
                .putLong(inode)
                .putLong(offset)
                .putLong(streamBytes)
                .array());
    }

    /** Empty if it is damaged, or from another version. */
    public static Optional<ResumeToken> decode(Bytes token) {
        byte[] bytes = token.toArray();
        if (bytes.length != SIZE || LittleEndian.i32(bytes, 0) != FORMAT_VERSION) {
            return Optional.empty();
        }
        UUID parent = Uuids.readOptional(bytes, 52);
        return Optional.of(new ResumeToken(
                LittleEndian.i32(bytes, 4),
                LittleEndian.i32(bytes, 8) != 0,
                token.slice(12, 28),
                new Bound(Uuids.read(bytes, 28), LittleEndian.i64(bytes, 44)),
                parent == null ? null : new Bound(parent, LittleEndian.i64(bytes, 68)),
                Timestamp.read(bytes, 76),
                LittleEndian.i64(bytes, 88),
                LittleEndian.i64(bytes, 96),
                LittleEndian.i64(bytes, 104),
                LittleEndian.i64(bytes, 112)));
    }

    /** How much of its stream a partial transfer holds, or 0 if its token does not say. */
    public static long bytesOf(PartialTransfer partial) {
        return decode(StoredTokens.sendersToken(partial))
                .map(ResumeToken::streamBytes)
                .orElse(0L);
    }

    public ResumeToken at(long newStep, long newInode, long newOffset, long newStreamBytes) {
        return new ResumeToken(
                positionVersion,
                fileFlags,
                directoryId,
                snapshot,
                parent,
                began,
                newStep,
                newInode,
                newOffset,
                newStreamBytes);
    }
}
