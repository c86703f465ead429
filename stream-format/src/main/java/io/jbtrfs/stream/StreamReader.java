package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * Reads concatenated streams of versions 1 to 3 from a blocking channel, and checks their framing and checksums.
 *
 * {@snippet :
 * while (reader.nextStream()) {
 *     for (Command command = reader.next(); !(command instanceof Command.End); command = reader.next()) {
 *         use(command);
 *     }
 * }
 * }
 *
 * <p>The channel is read only when the next command is not yet whole. A command's data is a slice of the reader's direct
 * buffer, and is valid until the next call. A reader belongs to one thread, and never closes the channel.
 */
public final class StreamReader {
    /** The largest command that is accepted, with its header. The kernel's own stay below 144 KiB. */
    public static final int MAX_COMMAND_SIZE = Framing.MAX_COMMAND_SIZE;

    private final InputWindow input;
    private final CRC32C crc = new CRC32C();
    private VersionEvidence evidence = new VersionEvidence(1);
    private CommandParser parser = new CommandParser(1, evidence);
    private int version;
    private boolean inStream;
    private long commandOffset;
    private long previewed;

    /** A reader that reads ahead in large pieces. */
    public StreamReader(ReadableByteChannel channel) {
        this(new InputWindow(channel, false));
    }

    StreamReader(InputWindow input) {
        this.input = input;
    }

    /** A reader that leaves everything after the last {@link Command.End} that it returned in the channel. */
    public static StreamReader exact(ReadableByteChannel channel) {
        return new StreamReader(new InputWindow(channel, true));
    }

    /**
     * Reads a stream header.
     *
     * @return false if the input ends here, after at least one stream
     */
    public boolean nextStream() throws IOException {
        if (inStream) {
            throw new IllegalStateException("the current stream has not reached its end");
        }
        boolean whole = input.fill(Framing.STREAM_HEADER_SIZE, Framing.COMMAND_HEADER_SIZE);
        if (input.available() == 0) {
            if (version == 0) {
                throw StreamException.fatal(
                        0,
                        "the input is empty, and an empty stream is not considered valid; check that the sender succeeded");
            }
            return false;
        }
        if (!whole || !peek(Framing.MAGIC.length()).equals(Framing.MAGIC)) {
            // This judges by what has arrived: a peer that printed a prompt may never send more.
            throw StreamException.fatal(input.offset(), ForeignInput.describe(peek(ForeignInput.SAMPLE_SIZE)));
        }
        int found = input.buffer().getInt(input.start() + Framing.MAGIC.length());
        if (found < 1 || found > Framing.HIGHEST_VERSION) {
            throw StreamException.fatal(
                    input.offset(),
                    "stream version " + Integer.toUnsignedString(found)
                            + " is unknown; make the stream with 'send --proto 2'");
        }
        input.consume(Framing.STREAM_HEADER_SIZE);
        version = found;
        evidence = new VersionEvidence(version);
        parser = new CommandParser(version, evidence);
        inStream = true;
        return true;
    }

    /** The version of the current stream. */
    public int version() {
        return version;
    }

    /**
     * Reads the next command. After {@link Command.End}, only {@link #nextStream()} may follow.
     *
     * @throws StreamException if the input breaks the format, or ends before {@link Command.End}
     */
    public Command next() throws IOException {
        if (!inStream) {
            throw new IllegalStateException("no stream has been started");
        }
        commandOffset = input.offset();
        int size = fillCommand();
        ByteBuffer buffer = input.buffer();
        int start = input.start();
        int stored = buffer.getInt(start + Framing.CHECKSUM_AT);
        int computed = Framing.checksum(buffer, start, start + size, crc);
        buffer.putInt(start + Framing.CHECKSUM_AT, stored);
        if (stored != computed) {
            throw skip(
                    size,
                    "crc32 mismatch in command (it carries " + HexFormat.of().toHexDigits(stored) + ", its bytes give "
                            + HexFormat.of().toHexDigits(computed) + "); the stream is damaged");
        }
        CommandType type = checkedType(size);
        Command command;
        try {
            command = parser.parse(type, buffer, start + Framing.COMMAND_HEADER_SIZE, start + size);
        } catch (DamagedException e) {
            throw skip(size, String.valueOf(e.getMessage()));
        }
        input.consume(size);
        inStream = type != CommandType.END;
        return command;
    }

    /**
     * Shows the paths of the commands that have been read ahead, each once and without repeats in a row. They are not
     * checked yet, and so are good only as hints.
     */
    public void previewPaths(Consumer<Bytes> paths) {
        ByteBuffer buffer = input.buffer();
        previewed = Math.max(previewed, input.offset());
        Bytes previous = null;
        while (inStream) {
            int ahead = (int) (previewed - input.offset());
            int start = input.start() + ahead;
            int room = input.available() - ahead - Framing.COMMAND_HEADER_SIZE;
            if (room < 0
                    || Integer.compareUnsigned(buffer.getInt(start), room) > 0
                    || Framing.u16(buffer, start + Framing.TYPE_AT) == CommandType.END.code) {
                return;
            }
            int end = start + Framing.COMMAND_HEADER_SIZE + buffer.getInt(start);
            Bytes path = CommandParser.pathIn(buffer, start + Framing.COMMAND_HEADER_SIZE, end);
            if (path != null && !path.equals(previous)) {
                paths.accept(path);
            }
            previous = path;
            previewed += end - start;
        }
    }

    /** Where the command that {@link #next()} last returned or refused begins, counted from the start of the input. */
    public long commandOffset() {
        return commandOffset;
    }

    /** How many bytes of the input lie before the next command or stream. */
    public long offset() {
        return input.offset();
    }

    private int fillCommand() throws IOException {
        if (!input.fill(Framing.COMMAND_HEADER_SIZE, 0)) {
            throw StreamException.fatal(
                    commandOffset, "unexpected EOF in stream: it was cut off before its end command");
        }
        long size = Framing.COMMAND_HEADER_SIZE
                + Integer.toUnsignedLong(input.buffer().getInt(input.start()));
        if (size > MAX_COMMAND_SIZE) {
            boolean restarted =
                    peek(Framing.COMMAND_HEADER_SIZE).equals(Framing.MAGIC.slice(0, Framing.COMMAND_HEADER_SIZE));
            throw restarted
                    ? StreamException.fatal(commandOffset, "a new stream begins before this one has ended")
                    : fatal(
                            input.available(),
                            "the command claims " + size + " bytes, and the limit is " + MAX_COMMAND_SIZE);
        }
        if (!input.fill((int) size, typeCode() == CommandType.END.code ? 0 : Framing.COMMAND_HEADER_SIZE)) {
            throw fatal(
                    input.available(),
                    "unexpected EOF in stream: it was cut off after " + input.available() + " of the command's " + size
                            + " bytes");
        }
        return (int) size;
    }

    private CommandType checkedType(int size) throws StreamException {
        CommandType type = CommandType.ofCode(typeCode());
        if (type == null) {
            throw fatal(
                    size,
                    "the command is unknown, and skipping it could lose data; make the stream with 'send --proto 2'");
        }
        if (type.since > version) {
            throw fatal(size, "the command does not belong in a version " + version + " stream");
        }
        boolean endsSubvolume = type == CommandType.END || type == CommandType.SUBVOL || type == CommandType.SNAPSHOT;
        if (endsSubvolume && evidence.contradictsHeader()) {
            throw fatal(
                    size,
                    "the header says version " + version
                            + ", but the commands are those of version 1; the header is damaged");
        }
        return type;
    }

    private int typeCode() {
        return Framing.u16(input.buffer(), input.start() + Framing.TYPE_AT);
    }

    private Bytes peek(int count) {
        return Bytes.copyOf(input.buffer(), input.start(), Math.min(count, input.available()));
    }

    private StreamException fatal(int size, String cause) {
        return StreamException.inCommand(commandOffset, describeCommand(size), cause, false);
    }

    private StreamException skip(int size, String cause) {
        String command = describeCommand(size);
        input.consume(size);
        return StreamException.inCommand(commandOffset, command, cause, true);
    }

    private String describeCommand(int size) {
        CommandType type = CommandType.ofCode(typeCode());
        if (type == null) {
            return "command " + typeCode();
        }
        int start = input.start();
        return Commands.describe(
                type, CommandParser.pathIn(input.buffer(), start + Framing.COMMAND_HEADER_SIZE, start + size));
    }
}
