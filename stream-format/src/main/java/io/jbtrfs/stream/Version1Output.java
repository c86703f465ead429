package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The last stage before a version 1 stream: splits writes, makes holes, and keeps the top directory's times right. */
final class Version1Output implements CommandSink {
    private static final int SECTOR_SIZE = 4096;

    /** Above this, a hole is worth more than the top directory's mtime. */
    private static final long MAX_FILLED_HOLE = 1L << 30;

    private static final long MAX_HOLE = 1L << 48;

    private final CommandSink out;
    private final ConversionReport report;
    private final CommandEncoder encoder = new CommandEncoder(1);
    private final ByteBuffer zeros = ByteBuffer.allocate(Framing.MAX_V1_COMMAND_SIZE);
    private @Nullable UUID uuid;
    private long transid;
    private Command.@Nullable Utimes topTimes;
    private boolean topTouched;
    private boolean topChangedByStream;

    Version1Output(CommandSink out, ConversionReport report) {
        this.out = out;
        this.report = report;
    }

    @Override
    public void accept(Command command) throws IOException {
        switch (command) {
            case Command.Write c
            when c.data().remaining() > encoder.maxWriteSize(c.path()) -> {
                split(c);
                return;
            }
            case Command.Utimes c
            when c.path().isEmpty() -> {
                topTimes = c;
                topTouched = false;
            }
            case Command.Subvol c -> changeSubvolume(c.uuid(), c.transid());
            case Command.Snapshot c -> changeSubvolume(c.uuid(), c.transid());
            case Command.End _ -> changeSubvolume(null, 0);
            case Command.Mkfile _,
                    Command.Mkdir _,
                    Command.Symlink _,
                    Command.Link _,
                    Command.Rename _,
                    Command.Unlink _,
                    Command.Rmdir _ -> topChangedByStream |= command.path().lastIndexOf('/') < 0;
            default -> {}
        }
        out.accept(command);
    }

    /** Makes a range read as zeros, as a hole where it can. A shorter file grows to the range's end. */
    void zero(Bytes path, long start, long end) throws IOException {
        if (end - start > MAX_HOLE) {
            throw new DamagedException(
                    "the hole in '" + path + "' has " + (end - start) + " bytes, and the limit is " + MAX_HOLE);
        }
        long holeEnd = end - end % SECTOR_SIZE;
        if (holeEnd - start < SECTOR_SIZE) {
            writeZeros(path, start, end);
        } else if (!mayUseScratch() && end - start <= MAX_FILLED_HOLE) {
            report.note(ConversionReport.Loss.FILLED_HOLES);
            writeZeros(path, start, end);
        } else {
            long holeStart = Math.ceilDiv(start, SECTOR_SIZE) * SECTOR_SIZE;
            writeZeros(path, start, holeStart);
            for (Command command : HoleCloner.commands(path, holeStart, holeEnd - holeStart, uuid(), transid)) {
                out.accept(command);
            }
            topTouched = true;
            writeZeros(path, holeEnd, end);
        }
    }

    /**
     * Makes the receiver fail unless the file reaches the end of a range that is about to be zeroed: no receiver clones
     * from past a file's end.
     */
    void requireSize(Bytes path, long start, long end) throws IOException {
        report.note(ConversionReport.Loss.GUARDED_HOLES);
        long lastSector = (end - 1) - (end - 1) % SECTOR_SIZE;
        if (end % SECTOR_SIZE == 0 && lastSector - SECTOR_SIZE >= start) {
            out.accept(
                    new Command.Clone(path, lastSector - SECTOR_SIZE, SECTOR_SIZE, uuid(), transid, path, lastSector));
            return;
        }
        Bytes scratch = HoleCloner.scratchName(uuid());
        out.accept(new Command.Mkfile(scratch, 0));
        out.accept(new Command.Clone(scratch, 0, end - lastSector, uuid(), transid, path, lastSector));
        out.accept(new Command.Unlink(scratch));
        topTouched = true;
    }

    /** Whether the scratch file costs nothing: the top directory's times can be set again, or are changed already. */
    private boolean mayUseScratch() {
        return topTimes != null || topTouched || topChangedByStream;
    }

    private void changeSubvolume(@Nullable UUID nextUuid, long nextTransid) throws IOException {
        if (topTouched && topTimes != null) {
            out.accept(topTimes);
        } else if (topTouched && !topChangedByStream) {
            report.note(ConversionReport.Loss.TOP_DIRECTORY_TIMES);
        }
        uuid = nextUuid;
        transid = nextTransid;
        topTimes = null;
        topChangedByStream = false;
        topTouched = false;
    }

    private UUID uuid() throws DamagedException {
        if (uuid == null) {
            throw new DamagedException("no subvolume has been started");
        }
        return uuid;
    }

    private void split(Command.Write write) throws IOException {
        ByteBuffer data = write.data().slice();
        int most = encoder.maxWriteSize(write.path());
        for (int at = 0; at < data.limit(); at += most) {
            out.accept(new Command.Write(
                    write.path(), write.offset() + at, data.slice(at, Math.min(most, data.limit() - at))));
        }
    }

    private void writeZeros(Bytes path, long start, long end) throws IOException {
        int most = encoder.maxWriteSize(path);
        for (long left = end - start; left > 0; left -= most) {
            out.accept(new Command.Write(path, end - left, zeros.slice(0, (int) Math.min(most, left))));
        }
    }
}
