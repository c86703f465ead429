package io.jbtrfs.cli;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;

/** Writes two small streams of made-up files, for bin/demo and for training: the snapshot monday, and tuesday against it. */
public final class SampleStreams {
    private static final UUID MONDAY = UUID.fromString("5a3e1e00-0000-4000-8000-000000000001");
    private static final UUID TUESDAY = UUID.fromString("5a3e1e00-0000-4000-8000-000000000002");
    private static final Timestamp TIME = new Timestamp(1_700_000_000, 0);
    private static final int PHOTOS = 8;
    private static final int PHOTO_SIZE = 512 * 1024;
    private static final int LOG_SIZE = 256 * 1024;
    private static final int NOTES = 300;
    private static final int PIECE = 64 * 1024;

    private final StreamWriter writer;
    private final SplittableRandom random = new SplittableRandom(1);

    private SampleStreams(Fd file) throws IOException {
        writer = new StreamWriter(file, 2);
        writer.startStream();
    }

    /** Makes monday.stream and tuesday.stream in the directory that it is given. */
    public static void main(String[] args) throws IOException {
        try (Fd monday = create(args[0], "monday.stream");
                Fd tuesday = create(args[0], "tuesday.stream")) {
            new SampleStreams(monday).writeMonday();
            new SampleStreams(tuesday).writeTuesday();
        }
    }

    private static Fd create(String directory, String name) throws IOException {
        return Fd.open(HostPath.of(directory).resolve(Name.of(name)), Open.WRITE | Open.CREATE | Open.EXCLUSIVE);
    }

    private void writeMonday() throws IOException {
        writer.write(new Command.Subvol(Bytes.of("monday"), MONDAY, 1));
        for (String directory : List.of("notes", "photos")) {
            writer.write(new Command.Mkdir(Bytes.of(directory), 0));
        }
        for (int i = 0; i < NOTES; i++) {
            file("notes/" + i + ".txt", text(20 * (i + 1)));
        }
        for (int i = 0; i < PHOTOS; i++) {
            byte[] noise = new byte[PHOTO_SIZE];
            random.nextBytes(noise);
            file("photos/" + i + ".jpg", noise);
        }
        file("server.log", text(LOG_SIZE));
        writer.write(new Command.SetXattr(Bytes.of("server.log"), Bytes.of("user.origin"), Bytes.of("sample")));
        writer.write(new Command.Symlink(Bytes.of("latest"), 0, Bytes.of("server.log")));
        writer.write(new Command.Mkfile(Bytes.of("sparse.img"), 0));
        writer.write(new Command.Truncate(Bytes.of("sparse.img"), 100 << 20));
        finish("notes", "photos", "");
    }

    private void writeTuesday() throws IOException {
        writer.write(new Command.Snapshot(Bytes.of("tuesday"), TUESDAY, 2, MONDAY, 1));
        writer.write(new Command.Rename(Bytes.of("photos"), Bytes.of("pictures")));
        writer.write(new Command.Mkdir(Bytes.of("album"), 0));
        for (int i = 0; i < PHOTOS; i++) {
            Bytes copy = Bytes.of("album/" + i + ".jpg");
            writer.write(new Command.Mkfile(copy, 0));
            writer.write(new Command.Clone(copy, 0, PHOTO_SIZE, MONDAY, 1, Bytes.of("photos/" + i + ".jpg"), 0));
            describe(copy, 0644);
        }
        writer.write(new Command.Link(Bytes.of("first note"), Bytes.of("notes/0.txt")));
        writer.write(new Command.Unlink(Bytes.of("notes/1.txt")));
        writer.write(new Command.Write(Bytes.of("server.log"), LOG_SIZE, ByteBuffer.wrap(text(100))));
        describe(Bytes.of("server.log"), 0644);
        finish("album", "notes", "");
    }

    private void file(String name, byte[] contents) throws IOException {
        Bytes path = Bytes.of(name);
        writer.write(new Command.Mkfile(path, 0));
        for (int at = 0; at < contents.length; at += PIECE) {
            writer.write(
                    new Command.Write(path, at, ByteBuffer.wrap(contents, at, Math.min(PIECE, contents.length - at))));
        }
        describe(path, 0644);
    }

    private void describe(Bytes path, int mode) throws IOException {
        writer.write(new Command.Chown(path, 1000, 1000));
        writer.write(new Command.Chmod(path, mode));
        writer.write(new Command.Utimes(path, TIME, TIME, TIME, null));
    }

    private void finish(String... directories) throws IOException {
        for (String directory : directories) {
            describe(Bytes.of(directory), 0755);
        }
        writer.write(new Command.End());
        writer.flush();
    }

    private byte[] text(int size) {
        StringBuilder lines = new StringBuilder();
        for (int request = 1; lines.length() < size; request++) {
            lines.append("request ")
                    .append(request)
                    .append(" was served by worker ")
                    .append(random.nextInt(8))
                    .append('\n');
        }
        return lines.substring(0, size).getBytes(StandardCharsets.US_ASCII);
    }
}
