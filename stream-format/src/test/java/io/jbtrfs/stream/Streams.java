package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;

/** Sample commands, and streams in memory. */
final class Streams {
    static final UUID ID = UUID.fromString("00112233-4455-6677-8899-aabbccddeeff");
    static final UUID PARENT = UUID.fromString("ffeeddcc-bbaa-9988-7766-554433221100");
    static final Bytes FILE = Bytes.of("dir/file");
    static final Command SUBVOL = new Command.Subvol(Bytes.of("snap"), ID, 7);
    static final Command END = new Command.End();

    private Streams() {}

    /** One of each command that the version has, with END last. */
    static List<Command> samples(int version) {
        Bytes other = Bytes.of("other \udcff\n");
        List<Command> all = List.of(
                SUBVOL,
                new Command.Snapshot(Bytes.of("next"), ID, 8, PARENT, 6),
                new Command.Mkfile(FILE, 257),
                new Command.Mkdir(FILE, 258),
                new Command.Mknod(FILE, 259, 0x103, 0020644),
                new Command.Mkfifo(FILE, 260),
                new Command.Mksock(FILE, 261),
                new Command.Symlink(FILE, 262, Bytes.of("../target")),
                new Command.Rename(FILE, other),
                new Command.Link(FILE, other),
                new Command.Unlink(FILE),
                new Command.Rmdir(FILE),
                new Command.SetXattr(FILE, Bytes.of("user.a"), Bytes.of("x\0\\")),
                new Command.RemoveXattr(FILE, Bytes.of("user.b")),
                new Command.Write(FILE, 4096, Bytes.of("hello").asBuffer()),
                new Command.Clone(FILE, 8192, 4096, PARENT, 6, other, 12_288),
                new Command.Truncate(FILE, 1L << 40),
                new Command.Chmod(FILE, 04755),
                new Command.Chown(FILE, 1000, 0xFFFF_FFFEL),
                new Command.Utimes(
                        Bytes.EMPTY,
                        new Timestamp(-1, 1),
                        new Timestamp(1_706_698_800, 2),
                        new Timestamp(Long.MAX_VALUE, 3),
                        version == 1 ? null : new Timestamp(4, 5)),
                new Command.UpdateExtent(FILE, 1, 2),
                new Command.Fallocate(FILE, 3, 4096, 16_384),
                new Command.Fileattr(FILE, 66),
                new Command.EncodedWrite(
                        FILE, 0, 3, 5, 1, 1, 0, ByteBuffer.wrap(HexFormat.of().parseHex("789ccb48cdc9c90700062c0215"))),
                new Command.EnableVerity(FILE, 1, 4096, Bytes.of("salt"), Bytes.EMPTY),
                END);
        return all.stream()
                .filter(command -> CommandType.of(command).since <= version)
                .toList();
    }

    static byte[] encode(int version, Command... commands) throws IOException {
        return encode(version, List.of(commands));
    }

    static byte[] encode(int version, List<Command> commands) throws IOException {
        CommandEncoder encoder = new CommandEncoder(version);
        ByteBuffer out = ByteBuffer.allocate(
                17 + commands.stream().mapToInt(encoder::sizeOf).sum());
        encoder.header(out);
        for (Command command : commands) {
            encoder.encode(command, out);
        }
        return out.array();
    }

    /** A command with any type and payload, and a good checksum. */
    static byte[] raw(int type, String payloadHex) {
        byte[] payload = HexFormat.of().parseHex(payloadHex.replace(" ", ""));
        ByteBuffer out = ByteBuffer.allocate(10 + payload.length).order(ByteOrder.LITTLE_ENDIAN);
        new CommandEncoder(1)
                .seal(
                        out.putInt(payload.length)
                                .putShort((short) type)
                                .putInt(0)
                                .put(payload),
                        0);
        return out.array();
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            out.writeBytes(part);
        }
        return out.toByteArray();
    }

    static ReadableByteChannel channel(byte[] bytes) {
        return Channels.newChannel(new ByteArrayInputStream(bytes));
    }

    /** Its buffer starts tiny, so that it has to move and grow. */
    static StreamReader reader(byte[] bytes) {
        return new StreamReader(new InputWindow(channel(bytes), false, ByteBuffer.allocate(128)));
    }

    static List<Command> decode(byte[] bytes) throws IOException {
        return decode(reader(bytes));
    }

    static List<Command> decode(StreamReader reader) throws IOException {
        List<Command> commands = new ArrayList<>();
        while (reader.nextStream()) {
            do {
                commands.add(keep(reader.next()));
            } while (!commands.getLast().equals(END));
        }
        return commands;
    }

    static ByteBuffer noise(int size, long seed) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return ByteBuffer.wrap(bytes);
    }

    private static Command keep(Command command) {
        return switch (command) {
            case Command.Write c -> new Command.Write(c.path(), c.offset(), copy(c.data()));
            case Command.EncodedWrite c ->
                new Command.EncodedWrite(
                        c.path(),
                        c.offset(),
                        c.length(),
                        c.decodedSize(),
                        c.decodedOffset(),
                        c.compression(),
                        c.encryption(),
                        copy(c.data()));
            default -> command;
        };
    }

    private static ByteBuffer copy(ByteBuffer data) {
        return ByteBuffer.allocate(data.remaining()).put(data.duplicate()).flip();
    }
}
