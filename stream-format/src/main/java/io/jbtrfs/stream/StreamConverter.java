package io.jbtrfs.stream;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ExtentCodec;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;

/** Rewrites streams of any version as version 1 or 2, in bounded memory. */
public final class StreamConverter {
    /** What to convert to. */
    public enum Target {
        /** Compressed data is decoded, and holes are cloned or written. */
        VERSION_1(1),
        /** Adjacent writes are merged. Data that is already compressed stays as it is. */
        VERSION_2(2),
        /** As {@link #VERSION_2}, and plain data is compressed where that saves space on btrfs. */
        VERSION_2_ZSTD(2);

        private final int version;

        Target(int version) {
            this.version = version;
        }

        public int version() {
            return version;
        }
    }

    private final StreamReader reader;
    private final StreamWriter writer;
    private final CommandSink stage;
    private final ConversionReport report = new ConversionReport();

    private StreamConverter(StreamReader reader, WritableByteChannel output, Target target, ExtentCodec codec) {
        this.reader = reader;
        this.writer = new StreamWriter(output, target.version);
        this.stage = switch (target) {
            case VERSION_1 -> new Downgrade(writer::write, codec, report);
            case VERSION_2 -> new WriteMerger(writer::write, null);
            case VERSION_2_ZSTD -> new WriteMerger(writer::write, codec);
        };
    }

    /** Converts all of the reader's streams. A stream that fails is left without its end, so that no receiver takes it. */
    public static ConversionReport convert(StreamReader reader, WritableByteChannel output, Target target)
            throws IOException {
        try (ExtentCodec codec = new ExtentCodec()) {
            StreamConverter converter = new StreamConverter(reader, output, target, codec);
            while (reader.nextStream()) {
                converter.convertStream();
            }
            converter.report.noteSizes(reader.offset(), converter.writer.offset());
            return converter.report;
        }
    }

    private void convertStream() throws IOException {
        writer.startStream();
        Command command;
        do {
            command = reader.next();
            try {
                convert(command);
            } catch (DamagedException e) {
                throw StreamException.refusing(reader.commandOffset(), command, e);
            }
        } while (!(command instanceof Command.End));
        writer.flush();
    }

    private void convert(Command command) throws IOException {
        switch (command) {
            case Command.Subvol _, Command.Snapshot _ -> report.noteSubvolume();
            case Command.Write c -> requireFileRange(c.offset(), c.data().remaining());
            case Command.EncodedWrite c -> requireFileRange(c.offset(), c.length());
            case Command.Fallocate c -> requireFileRange(c.offset(), c.length());
            case Command.Clone c -> requireFileRange(c.offset(), c.length());
            case Command.Truncate c -> requireFileRange(0, c.size());
            case Command.EnableVerity _ -> {
                report.note(ConversionReport.Loss.VERITY);
                return;
            }
            default -> {}
        }
        stage.accept(command);
    }

    private static void requireFileRange(long offset, long length) throws DamagedException {
        if (offset < 0 || length < 0 || offset + length < 0) {
            throw new DamagedException("the range lies beyond the largest possible file");
        }
    }
}
