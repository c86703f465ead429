package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * Turns commands into the bytes of one stream version, in buffers that the caller owns. {@link StreamWriter} is the
 * simpler way to write a stream; this class is for those who fill buffers on several threads, or read data in place.
 *
 * <p>An encoder has no state, and any thread may use it. Each method writes at the buffer's position, and leaves the
 * buffer little-endian. One that fails, also for lack of room, leaves the position where it was.
 */
public final class CommandEncoder {
    private static final int V2_WRITE_SIZE = 128 * 1024;
    private static final int SECTOR_SIZE = 4096;
    private static final int V1_WRITE_OVERHEAD =
            Framing.COMMAND_HEADER_SIZE + 3 * Framing.ATTRIBUTE_HEADER_SIZE + Long.BYTES;

    private final int version;
    private final CommandLayout layout;

    /** An encoder for version 1, 2 or 3. */
    public CommandEncoder(int version) {
        if (version < 1 || version > Framing.HIGHEST_VERSION) {
            throw new IllegalArgumentException("there is no stream version " + version);
        }
        this.version = version;
        this.layout = new CommandLayout(version);
    }

    public int version() {
        return version;
    }

    /** Writes the 17 bytes that begin a stream. */
    public void header(ByteBuffer out) {
        if (out.remaining() < Framing.STREAM_HEADER_SIZE) {
            throw new BufferOverflowException();
        }
        Framing.MAGIC.writeTo(out);
        out.order(ByteOrder.LITTLE_ENDIAN).putInt(version);
    }

    /** The exact number of bytes that {@link #encode} writes. */
    public int sizeOf(Command command) {
        return Framing.COMMAND_HEADER_SIZE + layout.payload(command, null);
    }

    /**
     * Writes a whole command. The position of its data buffer is left alone.
     *
     * @throws IOException if this version cannot hold the command
     */
    public void encode(Command command, ByteBuffer out) throws IOException {
        seal(out, frame(command, 0, out));
    }

    /**
     * Writes a {@link Command.Write} or {@link Command.EncodedWrite} up to its data, which must be empty. The caller
     * puts exactly {@code dataLength} bytes at the position, moves it past them, and calls {@link #seal}.
     *
     * @return the index at which the command starts
     */
    public int begin(Command command, int dataLength, ByteBuffer out) throws IOException {
        boolean lacksData =
                (command instanceof Command.Write write && !write.data().hasRemaining())
                        || (command instanceof Command.EncodedWrite encoded
                                && !encoded.data().hasRemaining());
        if (!lacksData || dataLength < 0) {
            throw new IllegalArgumentException("cannot add " + dataLength + " bytes to " + Commands.describe(command));
        }
        int start = frame(command, dataLength, out);
        if (version == 1) {
            out.putShort(out.position() - Short.BYTES, (short) dataLength);
        }
        return start;
    }

    /** Completes the command that lies between {@code start} and the position with its checksum. */
    public void seal(ByteBuffer out, int start) {
        int written = out.position() - start - Framing.COMMAND_HEADER_SIZE;
        int announced = out.order(ByteOrder.LITTLE_ENDIAN).getInt(start);
        if (written != announced) {
            throw new IllegalStateException("the command has " + written + " bytes, but announced " + announced);
        }
        out.putInt(start + Framing.CHECKSUM_AT, Framing.checksum(out, start, out.position(), new CRC32C()));
    }

    /** The most data that one write to this path should carry: at least 1, and whole sectors where a sector fits. */
    public int maxWriteSize(Bytes path) {
        if (version >= 2) {
            return V2_WRITE_SIZE;
        }
        // Some old receivers refuse a command that fills their 64 KiB to the last byte.
        int room = Framing.MAX_V1_COMMAND_SIZE - 1 - V1_WRITE_OVERHEAD - path.length();
        return room >= SECTOR_SIZE ? room - room % SECTOR_SIZE : Math.max(room, 1);
    }

    private int frame(Command command, int dataToCome, ByteBuffer out) throws IOException {
        CommandType type = CommandType.of(command);
        if (type.since > version) {
            throw refusal(command, "version " + version + " streams have no such command; use --proto " + type.since);
        }
        int start = out.position();
        try {
            out.order(ByteOrder.LITTLE_ENDIAN)
                    .putInt(0)
                    .putShort((short) type.code)
                    .putInt(0);
            long payload = (long) layout.payload(command, out) + dataToCome;
            requireFit(command, Framing.COMMAND_HEADER_SIZE + payload);
            out.putInt(start, (int) payload);
            return start;
        } catch (BufferOverflowException e) {
            out.position(start);
            requireFit(command, (long) sizeOf(command) + dataToCome);
            throw e;
        } catch (IOException e) {
            out.position(start);
            throw e;
        }
    }

    private void requireFit(Command command, long size) throws IOException {
        if (size <= Framing.MAX_V1_COMMAND_SIZE) {
            return;
        }
        int longest = CommandLayout.longestAttribute(command);
        if (longest > Framing.MAX_ATTRIBUTE_SIZE) {
            throw refusal(
                    command,
                    "a path or value has " + longest + " bytes, and no stream can hold more than "
                            + Framing.MAX_ATTRIBUTE_SIZE);
        }
        if (size > Framing.MAX_COMMAND_SIZE) {
            throw refusal(command, "it takes " + size + " bytes, and the limit is " + Framing.MAX_COMMAND_SIZE);
        }
        if (version == 1) {
            throw refusal(
                    command,
                    "it takes " + size + " bytes, and version 1 streams allow " + Framing.MAX_V1_COMMAND_SIZE
                            + "; use --proto 2");
        }
    }

    private static IOException refusal(Command command, String cause) {
        return new IOException("cannot encode " + Commands.describe(command) + ": " + cause);
    }
}
