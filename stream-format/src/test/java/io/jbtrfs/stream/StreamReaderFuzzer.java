package io.jbtrfs.stream;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Fuzzes the stream reader, and the dump and check behind it: {@code bin/fuzz stream-reader}. */
public final class StreamReaderFuzzer {
    private StreamReaderFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        byte[] stream = withGoodChecksums(input);
        StreamReader reader = Streams.reader(stream);
        StreamDump dump = new StreamDump(ZoneOffset.UTC);
        try {
            while (reader.nextStream()) {
                Command command;
                do {
                    command = nextOrSkip(reader);
                    require(
                            dump.line(command).orElse("").chars().allMatch(c -> c >= ' ' && c <= '~'),
                            "a raw byte in the dump");
                    requireRoundTrip(command, reader.version());
                } while (!(command instanceof Command.End));
            }
            require(reader.offset() == stream.length, "input left unread");
            StreamCheck.run(
                    Streams.reader(stream), summary -> require(summary.totals().commands() > 0, "an empty tally"));
        } catch (StreamException e) {
            requireClear(e, stream.length);
        }
    }

    /** Writes the seeds into a directory. */
    public static void main(String[] arguments) throws IOException {
        List<byte[]> seeds = seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(arguments[0], "seed-" + i), seeds.get(i));
        }
    }

    static List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (int version = 1; version <= 3; version++) {
            seeds.add(Streams.join(
                    Streams.encode(version, Streams.samples(version)), Streams.encode(1, Streams.SUBVOL, Streams.END)));
            for (Command command : Streams.samples(version)) {
                seeds.add(Streams.encode(version, Streams.SUBVOL, command, Streams.END));
            }
        }
        return seeds;
    }

    /** A checksum of all ones is left wrong, so that the mismatch is fuzzed too. */
    private static byte[] withGoodChecksums(byte[] input) {
        ByteBuffer bytes = ByteBuffer.wrap(input.clone()).order(ByteOrder.LITTLE_ENDIAN);
        long at = Framing.STREAM_HEADER_SIZE;
        while (at + Framing.COMMAND_HEADER_SIZE <= input.length) {
            int start = (int) at;
            at += Framing.COMMAND_HEADER_SIZE + Integer.toUnsignedLong(bytes.getInt(start));
            if (at <= input.length && bytes.getInt(start + Framing.CHECKSUM_AT) != -1) {
                bytes.putInt(start + Framing.CHECKSUM_AT, Framing.checksum(bytes, start, (int) at, new CRC32C()));
            }
            if (Framing.u16(bytes, start + Framing.TYPE_AT) == CommandType.END.code) {
                at += Framing.STREAM_HEADER_SIZE;
            }
        }
        return bytes.array();
    }

    private static Command nextOrSkip(StreamReader reader) throws IOException {
        while (true) {
            try {
                return reader.next();
            } catch (StreamException e) {
                if (!e.isSkippable()) {
                    throw e;
                }
                requireClear(e, reader.offset() - 1);
            }
        }
    }

    private static void requireRoundTrip(Command command, int version) throws IOException {
        if (new CommandEncoder(version).sizeOf(command) <= Framing.MAX_V1_COMMAND_SIZE) {
            StreamReader again = Streams.reader(Streams.encode(version, command));
            require(again.nextStream() && again.next().equals(command), "a command that changes when written again");
        }
    }

    private static void requireClear(StreamException e, long lastOffset) {
        require(e.offset() >= 0 && e.offset() <= lastOffset, "an offset outside the input");
        require(e.getMessage().chars().noneMatch(Character::isISOControl), "a control character in a message");
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new AssertionError(fault);
        }
    }
}
