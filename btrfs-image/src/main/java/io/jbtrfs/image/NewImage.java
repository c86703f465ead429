package io.jbtrfs.image;

import io.jbtrfs.image.cow.Formatter;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.FileDevice;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;

/** Creates an image file. */
final class NewImage {
    private static final long LARGEST_SIZE = 1L << 60;

    private NewImage() {}

    static void requirePossible(HostPath path, long size) throws IOException {
        if (size > LARGEST_SIZE) {
            throw new IOException("cannot make '" + path + "' that large: the limit is 1 EiB");
        }
    }

    static void create(HostPath path, long size, ImageFormat format) throws IOException {
        int nodeSize = format.nodeSize();
        if (size < Formatter.SMALLEST_SIZE) {
            throw new IOException("cannot create '" + path + "': an image needs at least "
                    + (Formatter.SMALLEST_SIZE >> 20) + " MiB");
        }
        requirePossible(path, size);
        if (Integer.bitCount(nodeSize) != 1 || nodeSize < Formatter.SECTOR_SIZE || nodeSize > Chunk.STRIPE_LENGTH) {
            throw new IOException("cannot create '" + path + "': the node size must be 4, 8, 16, 32 or 64 KiB");
        }
        Bytes bytes = path.bytes();
        int slash = bytes.lastIndexOf('/');
        HostPath parent = slash < 0 ? HostPath.of(".") : new HostPath(bytes.slice(0, slash + 1));
        try (Fd directory = Fd.open(parent, Open.READ | Open.DIRECTORY)) {
            Entry entry = directory.entry(Name.parse(bytes.slice(slash + 1, bytes.length())));
            Fd file = createFile(entry, path);
            try (Device device = new FileDevice(file, path)) {
                device.grow(size & -Formatter.SECTOR_SIZE);
                Formatter.format(device, format.checksum(), nodeSize, format.blockGroupTree(), SharedImageState.now());
                syncName(directory, path);
            } catch (IOException | RuntimeException e) {
                Cleanup.after(e, entry::unlink);
                throw e;
            }
        }
    }

    private static void syncName(Fd directory, HostPath path) throws IOException {
        try {
            directory.sync();
        } catch (ErrnoException e) {
            throw e.during("write the directory that holds '" + path + "'");
        }
    }

    private static Fd createFile(Entry entry, HostPath path) throws IOException {
        try {
            return entry.createFile();
        } catch (ErrnoException e) {
            throw e.is(Errno.EEXIST)
                    ? new IOException("cannot create '" + path + "': it exists, and is never overwritten", e)
                    : e.during("create '" + path + "'");
        }
    }
}
