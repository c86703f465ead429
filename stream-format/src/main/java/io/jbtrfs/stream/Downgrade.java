package io.jbtrfs.stream;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.ExtentCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Expresses later commands in version 1.
 *
 * <p>A punch keeps the file's size, and the kernel sends some that reach past the end. What replaces it in version 1
 * would grow the file instead. So punches wait here until the file's next command shows its size.
 */
final class Downgrade implements CommandSink {
    private static final int MAX_WAITING_PUNCHES = 65_536;
    private static final int PUNCH = Command.Fallocate.PUNCH_HOLE | Command.Fallocate.KEEP_SIZE;
    private static final int ZERO_KEEPING_SIZE = Command.Fallocate.ZERO_RANGE | Command.Fallocate.KEEP_SIZE;

    private final Version1Output out;
    private final ExtentCodec codec;
    private final ConversionReport report;
    private final List<Command.Fallocate> waiting = new ArrayList<>();

    Downgrade(CommandSink out, ExtentCodec codec, ConversionReport report) {
        this.out = new Version1Output(out, report);
        this.codec = codec;
        this.report = report;
    }

    @Override
    public void accept(Command command) throws IOException {
        if (!waiting.isEmpty() && !waiting.getFirst().path().equals(command.path())) {
            release(0);
        }
        switch (command) {
            case Command.Write c -> write(c);
            case Command.EncodedWrite c -> {
                EncodedRange range = c.range();
                ByteBuffer plain = codec.decode(range.encoding(), c.data(), range.decodedSize());
                write(new Command.Write(c.path(), c.offset(), plain.slice(range.offset(), range.length())));
            }
            case Command.Clone c -> {
                release(c.length() == 0 ? 0 : c.offset() + c.length());
                out.accept(c);
            }
            case Command.Truncate c -> truncate(c);
            case Command.Fallocate c -> fallocate(c);
            case Command.Fileattr _ -> report.note(ConversionReport.Loss.FILE_FLAGS);
            default -> {
                release(0);
                out.accept(command);
            }
        }
    }

    private void write(Command.Write write) throws IOException {
        release(write.data().hasRemaining() ? write.offset() + write.data().remaining() : 0);
        out.accept(write);
    }

    private void fallocate(Command.Fallocate command) throws IOException {
        if (command.length() == 0) {
            throw new DamagedException("the range is empty");
        }
        switch (command.mode()) {
            case Command.Fallocate.KEEP_SIZE -> report.note(ConversionReport.Loss.PREALLOCATIONS);
            case Command.Fallocate.ZERO_RANGE -> {
                release(end(command));
                out.zero(command.path(), command.offset(), end(command));
            }
            case 0, PUNCH, ZERO_KEEPING_SIZE -> {
                if (waiting.size() == MAX_WAITING_PUNCHES) {
                    release(0);
                }
                waiting.add(command);
            }
            default -> throw new DamagedException("version 1 cannot express fallocate mode " + command.mode());
        }
    }

    private void truncate(Command.Truncate truncate) throws IOException {
        for (Command.Fallocate command : waiting) {
            if (command.mode() == 0) {
                report.note(ConversionReport.Loss.PREALLOCATIONS);
            } else if (end(command) < truncate.size()) {
                out.zero(command.path(), command.offset(), end(command));
            } else if (command.offset() < truncate.size()) {
                out.accept(new Command.Truncate(command.path(), command.offset()));
            }
        }
        waiting.clear();
        out.accept(truncate);
    }

    /** Lets the waiting commands go, given that the file is about to have at least {@code size} bytes. */
    private void release(long size) throws IOException {
        for (Command.Fallocate command : waiting) {
            boolean inside = end(command) <= size;
            if (command.mode() != 0) {
                if (!inside) {
                    out.requireSize(command.path(), command.offset(), end(command));
                }
                out.zero(command.path(), command.offset(), end(command));
            } else if (inside) {
                report.note(ConversionReport.Loss.PREALLOCATIONS);
            } else {
                throw new DamagedException("version 1 cannot express the earlier " + Commands.describe(command)
                        + ", which may grow the file");
            }
        }
        waiting.clear();
    }

    private static long end(Command.Fallocate command) {
        return command.offset() + command.length();
    }
}
