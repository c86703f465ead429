package io.jbtrfs.kernel.draft;

import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Reads and writes the files of a few hundred bytes in which jbtrfs keeps its own state. */
public final class SmallFiles {
    private static final int MAX_SIZE = 4096;

    private SmallFiles() {}

    public static Bytes read(Entry entry) throws IOException {
        Stat stat = entry.stat();
        if (stat.type() != FileType.REGULAR || stat.size() > MAX_SIZE) {
            throw new DamagedException("'" + entry.name() + "' is not a file that jbtrfs wrote");
        }
        try (Fd file = entry.open(Open.READ | Open.NONBLOCK)) {
            ByteBuffer contents = ByteBuffer.allocate(MAX_SIZE);
            return Bytes.copyOf(contents.array(), 0, file.readAt(contents, 0));
        }
    }

    public static void write(Entry entry, Bytes contents, int permissions) throws IOException {
        try (Fd file = entry.createFile()) {
            file.write(contents.asBuffer());
            file.setPermissions(permissions);
        }
    }
}
