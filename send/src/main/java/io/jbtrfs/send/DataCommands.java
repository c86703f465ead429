package io.jbtrfs.send;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.CommandEncoder;
import io.jbtrfs.stream.HoleCloner;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Turns the pieces of one file into commands, joining neighbours, and gives the file its size. */
final class DataCommands {
    /** Stock receive reads a clone's length into a signed 32-bit number. */
    private static final long LONGEST_CLONE = 1 << 30;

    private static final ByteBuffer LATER = ByteBuffer.allocate(0);

    /** What is the same for all files of a stream. */
    record Context(SendOptions options, CommandEncoder encoder, Subvolume subvolume, int sectorSize) {}

    private final Context context;
    private final Bytes path;
    private final long inode;
    private final long generation;
    private final long size;
    private final long from;
    private final StepSink out;
    private @Nullable Piece pending;

    /** The replica's file is at most this long. Unless the transfer was resumed in it, it is exactly this long. */
    private long replicaSize;

    private boolean changed;
    private boolean cutShort;

    /** Leaves out everything before {@code from}. */
    DataCommands(Context context, Bytes path, Inode file, long oldSize, long from, StepSink out) throws IOException {
        this.context = context;
        this.path = path;
        this.inode = file.number();
        this.generation = file.item().generation();
        this.size = file.item().size();
        this.from = from;
        this.out = out;
        replicaSize = from > 0 ? size : oldSize;
        changed = from > 0;
        if (replicaSize > size) {
            // First, because an unaligned tail can be cloned or written encoded only at the end of the file.
            truncate(size);
        }
    }

    void add(Piece whole) throws IOException {
        if (whole.end() <= from || whole instanceof Piece.Kept) {
            return;
        }
        Piece piece = whole.start() < from ? resized(whole, from, whole.end()) : whole;
        if (pending != null && continues(pending, piece)) {
            pending = resized(pending, pending.start(), piece.end());
        } else {
            flush();
            pending = piece;
        }
    }

    /** Whether the contents were touched at all. */
    boolean finish() throws IOException {
        flush();
        if (replicaSize != size || from > 0) {
            truncate(size);
        }
        return changed;
    }

    private static boolean continues(Piece first, Piece second) {
        return first.end() == second.start()
                && switch (first) {
                    case Piece.Kept _ -> false;
                    case Piece.Zeroed hole -> second instanceof Piece.Zeroed next && next.last() == hole.last();
                    case Piece.Data data ->
                        second instanceof Piece.Data next
                                && next.extent().start() == data.extent().start();
                    case Piece.Cloned clone ->
                        second instanceof Piece.Cloned next
                                && next.inode() == clone.inode()
                                && next.offset() - next.start() == clone.offset() - clone.start()
                                && next.end() - clone.start() <= LONGEST_CLONE
                                && next.origin().equals(clone.origin());
                };
    }

    private static Piece resized(Piece piece, long start, long end) {
        return switch (piece) {
            case Piece.Kept kept -> new Piece.Kept(start, end, kept.extent());
            case Piece.Zeroed hole -> new Piece.Zeroed(start, end, hole.last());
            case Piece.Data data -> new Piece.Data(start, end, data.extent());
            case Piece.Cloned clone ->
                new Piece.Cloned(
                        start,
                        end,
                        clone.extent(),
                        clone.origin(),
                        clone.inode(),
                        clone.offset() + start - clone.start());
        };
    }

    private void flush() throws IOException {
        Piece piece = pending;
        pending = null;
        if (piece == null || cutShort) {
            return;
        }
        changed = true;
        if (context.options().noData()) {
            out.add(new Command.UpdateExtent(path, piece.start(), piece.end() - piece.start()));
            grown(piece.end());
            return;
        }
        switch (piece) {
            case Piece.Kept _ -> throw new IllegalStateException("nothing is sent for what is kept");
            case Piece.Zeroed hole -> zero(hole);
            case Piece.Data data -> send(data);
            case Piece.Cloned clone -> {
                Subvolume source = clone.origin().snapshot().subvolume();
                Bytes sourcePath = clone.origin().paths().ofFile(clone.inode()).bytes();
                out.add(new Command.Clone(
                        path,
                        clone.start(),
                        clone.end() - clone.start(),
                        source.streamUuid(),
                        source.ctransid(),
                        sourcePath,
                        clone.offset()));
                grown(clone.end());
            }
        }
    }

    private void zero(Piece.Zeroed hole) throws IOException {
        if (hole.last()) {
            truncate(hole.start());
            cutShort = true;
        } else if (context.options().protocol() >= 2) {
            out.add(new Command.Fallocate(
                    path,
                    Command.Fallocate.PUNCH_HOLE | Command.Fallocate.KEEP_SIZE,
                    hole.start(),
                    hole.end() - hole.start()));
        } else {
            long aligned = Math.min(hole.end(), (hole.start() + context.sectorSize() - 1) & -context.sectorSize());
            write(hole.start(), aligned, new FileExtent.Hole(hole.start(), aligned));
            if (aligned < hole.end()) {
                for (Command command : HoleCloner.commands(
                        path,
                        aligned,
                        hole.end() - aligned,
                        context.subvolume().streamUuid(),
                        context.subvolume().ctransid())) {
                    out.add(command);
                }
                grown(hole.end());
            }
        }
    }

    private void send(Piece.Data data) throws IOException {
        boolean sent = context.options().compressedData()
                && switch (data.extent()) {
                    case FileExtent.Hole _ -> false;
                    case FileExtent.Inline inline ->
                        sendEncoded(
                                data,
                                inline.compression(),
                                inline.stored().length(),
                                inline.decodedSize(),
                                data.start());
                    case FileExtent.Regular regular ->
                        sendEncoded(
                                data,
                                regular.compression(),
                                regular.storedSize(),
                                regular.decodedSize(),
                                regular.offsetOf(data.start()));
                };
        if (!sent) {
            write(data.start(), data.end(), data.extent());
        }
    }

    private boolean sendEncoded(
            Piece.Data data, Compression compression, long storedSize, long decodedSize, long decodedOffset)
            throws IOException {
        long length = data.end() - data.start();
        if (compression == Compression.NONE
                || storedSize > length
                || !isAligned(data.start())
                || (!isAligned(data.end()) && data.end() < replicaSize)) {
            return false;
        }
        int encoding = Encoding.of(compression, context.sectorSize()).code();
        out.add(new Step.Encoded(
                new Command.EncodedWrite(path, data.start(), length, decodedSize, decodedOffset, encoding, 0, LATER),
                (int) storedSize,
                inode,
                generation,
                data.extent()));
        grown(data.end());
        return true;
    }

    private void write(long start, long end, FileExtent extent) throws IOException {
        int most = Math.max(1, context.encoder().maxWriteSize(path));
        for (long at = start; at < end; ) {
            int length = (int) Math.min(most, end - at);
            out.add(new Step.Plain(new Command.Write(path, at, LATER), length, inode, generation, extent));
            at += length;
            grown(at);
        }
    }

    private void grown(long end) throws IOException {
        replicaSize = Math.max(replicaSize, end);
        if (end < size && isAligned(end)) {
            out.reached(inode, end);
        }
    }

    private void truncate(long newSize) throws IOException {
        out.add(new Command.Truncate(path, newSize));
        replicaSize = newSize;
        changed = true;
    }

    private boolean isAligned(long offset) {
        return (offset & (context.sectorSize() - 1)) == 0;
    }
}
