package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Lists, replaces, locks and compares this machine's ordinary files, by byte path, for the modules that make no system
 * calls.
 */
public final class HostFiles {
    private HostFiles() {}

    /** False only if a part of the path is certainly absent. A path that runs into an image may exist. */
    public static boolean mayExist(HostPath path) {
        try {
            Stat.of(path);
            return true;
        } catch (IOException e) {
            return !(e instanceof ErrnoException failure && failure.is(Errno.ENOENT));
        }
    }

    /** Whether both paths lead to one file or directory, or to the same place in one image. */
    public static boolean isSame(HostPath one, HostPath other) {
        if (one.equals(other)) {
            return true;
        }
        try {
            return Stat.of(one).isSameFile(Stat.of(other));
        } catch (IOException e) {
            return lastName(one).equals(lastName(other))
                    && !parent(one).equals(one)
                    && isSame(parent(one), parent(other));
        }
    }

    /** Whether it exists, and has the inode number of a subvolume's top directory. Fails if there is no telling. */
    public static boolean isSubvolume(HostPath path) throws IOException {
        try {
            Stat stat = Stat.of(path);
            return stat.type() == FileType.DIRECTORY && stat.inode() == ObjectId.TOP_DIRECTORY;
        } catch (ErrnoException e) {
            if (leadsNowhere(e)) {
                return false;
            }
            throw e.during("examine '" + path + "'");
        }
    }

    /** The entries of a directory, in order. Fails if it is absent or cannot be read. */
    public static List<Name> names(HostPath directory) throws IOException {
        try (Fd open = Fd.open(directory, Open.READ | Open.DIRECTORY)) {
            return open.list();
        }
    }

    /** Whether a failure shows that a path names nothing, as opposed to something that we may not or cannot read. */
    public static boolean leadsNowhere(IOException failure) {
        return failure instanceof ErrnoException errno && errno.is(Errno.ENOENT, Errno.ENOTDIR, Errno.ELOOP);
    }

    /** Gives a file new contents, durably, so that a reader sees the old or the new. Its directory must exist. */
    public static void replace(HostPath path, Bytes contents, int permissions) throws IOException {
        try (Fd directory = Fd.open(parent(path), Open.READ | Open.DIRECTORY)) {
            Entry target = directory.entry(Name.parse(lastName(path)));
            Entry temporary = directory.entry(Name.reserved(UUID.randomUUID() + ".tmp"));
            Fd file = temporary.createFile();
            try (file) {
                file.writeAt(ByteBuffer.wrap(contents.toArray()), 0);
                file.setPermissions(permissions);
                file.sync();
                temporary.renameOver(target);
            } catch (ErrnoException e) {
                Cleanup.after(e, temporary::unlink);
                throw e;
            }
            directory.syncDirectory();
        } catch (ErrnoException e) {
            throw e.during("write '" + path + "'");
        }
    }

    /** Makes an open file durable, and its name too. */
    public static void syncWithName(Fd file, HostPath path) throws IOException {
        file.sync();
        try (Fd directory = Fd.open(parent(path), Open.READ | Open.DIRECTORY)) {
            directory.syncDirectory();
        } catch (ErrnoException e) {
            // A drop box can be written but not opened.
            if (!e.is(Errno.EACCES)) {
                throw e;
            }
        }
    }

    public static void delete(HostPath path) throws IOException {
        try (Fd directory = Fd.open(parent(path), Open.READ | Open.DIRECTORY)) {
            directory.entry(Name.parse(lastName(path))).unlink();
        }
    }

    /** Creates a directory and those above it, if need be. */
    public static void createDirectories(HostPath path) throws IOException {
        if (mayExist(path)) {
            return;
        }
        createDirectories(parent(path));
        try (Fd directory = Fd.open(parent(path), Open.READ | Open.DIRECTORY)) {
            directory.entry(Name.parse(lastName(path))).createDirectory(0755);
        } catch (ErrnoException e) {
            if (!e.is(Errno.EEXIST)) {
                throw e.during("create '" + path + "'");
            }
        }
    }

    /** Takes the flock(2) lock of a file, which is created and never removed. Empty if somebody else has it. */
    public static Optional<Closeable> tryLock(HostPath path) throws IOException {
        Fd file = Fd.open(path, Open.READ_WRITE | Open.CREATE | Open.NOFOLLOW);
        try (Cleanup cleanup = new Cleanup()) {
            if (!cleanup.add(file).tryLock(true)) {
                return Optional.empty();
            }
            file.claim(0);
            cleanup.cancel();
            return Optional.of(file);
        } catch (ErrnoException e) {
            throw e.during("lock '" + path + "'");
        }
    }

    /** Whether somebody holds the lock of {@link #tryLock}, asked without taking it. True if there is no telling. */
    public static boolean mayBeLocked(HostPath path) {
        try (Fd file = Fd.open(path, Open.READ)) {
            return file.isClaimedElsewhere(0);
        } catch (IOException e) {
            return !leadsNowhere(e);
        }
    }

    /** Absolute, and without symlinks. A path that cannot be resolved is returned as it is. */
    public static HostPath realPath(HostPath path) {
        try (Fd file = Fd.open(path, Open.PATH)) {
            return pathOf(file);
        } catch (IOException e) {
            return path;
        }
    }

    public static HostPath pathOf(Fd file) throws IOException {
        try (Fd descriptors = Fd.open(HostPath.of("/proc/self/fd"), Open.PATH | Open.DIRECTORY)) {
            return new HostPath(
                    descriptors.entry(Name.of(Integer.toString(file.number()))).readTarget());
        }
    }

    /** Where the kernel does not mark mount points, as before Linux 5.8, any change of device counts as one. */
    public static boolean isMountPoint(HostPath path) {
        try {
            Stat stat = Stat.of(path);
            return parent(path).equals(path)
                    || stat.isMountRoot()
                    || (!Stat.of(HostPath.of("/proc")).isMountRoot()
                            && !stat.filesystem().equals(Stat.of(parent(path)).filesystem()));
        } catch (IOException _) {
            return parent(path).equals(path);
        }
    }

    /** The file that a path runs into, as into an image, or else the path itself. */
    public static HostPath enclosingFile(HostPath path) {
        for (HostPath at = path; !parent(at).equals(at); at = parent(at)) {
            try {
                return Stat.of(at).type() == FileType.DIRECTORY ? path : at;
            } catch (IOException _) {
                // What is above it may exist.
            }
        }
        return path;
    }

    /** By spelling alone. "/" and "." are their own parents. */
    public static HostPath parent(HostPath path) {
        int slash = path.bytes().lastIndexOf('/');
        return slash < 0 ? HostPath.of(".") : new HostPath(path.bytes().slice(0, Math.max(slash, 1)));
    }

    public static Bytes lastName(HostPath path) {
        return path.bytes()
                .slice(path.bytes().lastIndexOf('/') + 1, path.bytes().length());
    }
}
