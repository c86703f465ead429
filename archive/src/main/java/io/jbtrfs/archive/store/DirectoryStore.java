package io.jbtrfs.archive.store;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.local.Placements;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.kernel.ioctl.Durability;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Stores files in a directory on any filesystem. It is opened for each operation, so an idle store keeps no disk from unmounting. */
public record DirectoryStore(HostPath path) implements Store {
    @Override
    public Location location() {
        return new Location.Archive(path);
    }

    @Override
    public Map<Name, File> list() throws IOException {
        Map<Name, File> files = new HashMap<>();
        try (Fd directory = open()) {
            for (Name name : directory.list()) {
                Stat stat = directory.entry(name).statIfExists().orElse(null);
                if (stat != null && stat.type() == FileType.REGULAR && !name.isReserved()) {
                    Instant modified = Instant.ofEpochSecond(
                            stat.mtime().seconds(), stat.mtime().nanos());
                    files.put(name, new File(name, stat.size(), modified, Long.toString(stat.inode())));
                }
            }
        } catch (ErrnoException e) {
            throw e.during("list '" + location() + "'");
        }
        return files;
    }

    @Override
    public boolean exists(Name name) throws IOException {
        try (Fd directory = open()) {
            return directory.entry(name).statIfExists().isPresent();
        } catch (ErrnoException e) {
            throw e.during("look for " + describe(name));
        }
    }

    @Override
    public Optional<InputStream> read(Name name) throws IOException {
        return openFile(name).map(file -> new FileInput(file, describe(name)));
    }

    @Override
    public Upload create(Name name, long plannedBytes) throws IOException {
        return FileUpload.begin(open(), name, describe(name));
    }

    @Override
    public void delete(Name name) throws IOException {
        try (Fd directory = open()) {
            directory.entry(name).unlink();
            directory.syncDirectory();
        } catch (ErrnoException e) {
            if (!e.is(Errno.ENOENT)) {
                throw e.during("delete " + describe(name));
            }
        }
    }

    @Override
    public boolean mayBeInUse(Name name) throws IOException {
        try (Fd file = openFile(name).orElse(null)) {
            return file != null && !file.tryLock(false);
        }
    }

    @Override
    public void sweep() throws IOException {
        try (Fd directory = open()) {
            for (Name name : directory.list()) {
                if (FileUpload.isTemporary(name)) {
                    removeUnlessLocked(directory.entry(name));
                }
            }
        }
    }

    private static void removeUnlessLocked(Entry temporary) {
        try (Fd file = temporary.open(Open.READ | Open.NONBLOCK)) {
            if (file.tryLock(false)) {
                temporary.unlink();
            }
        } catch (ErrnoException _) {
            // It has just been committed, or is another user's.
        }
    }

    @Override
    public long freeBytes() throws IOException {
        try (Fd directory = open()) {
            return directory.filesystem().availableBytes();
        }
    }

    @Override
    public long filesystemId() throws IOException {
        try (Fd directory = open()) {
            return directory.filesystem().id();
        }
    }

    @Override
    public Placement placement() {
        return Placements.of(path);
    }

    @Override
    public boolean hasFailed() throws IOException {
        try (Fd directory = open()) {
            return Durability.hasFailed(directory);
        }
    }

    private Optional<Fd> openFile(Name name) throws IOException {
        try (Fd directory = open()) {
            return Optional.of(directory.entry(name).open(Open.READ | Open.NONBLOCK));
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT)) {
                return Optional.empty();
            }
            throw e.during("open " + describe(name));
        }
    }

    private Fd open() throws IOException {
        try {
            return Fd.open(path, Open.READ | Open.DIRECTORY);
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT)) {
                throw new MissingLocationException("'" + location() + "' does not exist; create it, or mount its disk");
            }
            throw e.is(Errno.ENOTDIR)
                    ? new IOException("'" + location() + "' is no directory; name an archive, or a snapshot in it"
                            + " without the endings of its files")
                    : e;
        }
    }

    private static final class FileInput extends BlockInput {
        private final Fd file;
        private final String described;

        FileInput(Fd file, String described) {
            this.file = file;
            this.described = described;
        }

        @Override
        protected int readSome(byte[] into, int offset, int length) throws IOException {
            try {
                return file.read(ByteBuffer.wrap(into, offset, length));
            } catch (ErrnoException e) {
                throw e.during("read " + described);
            }
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
