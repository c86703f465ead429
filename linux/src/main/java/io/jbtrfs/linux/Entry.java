package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Makes the system calls that act on one name in an open directory. No call here follows a symlink. */
public record Entry(Fd directory, Name name) implements Attributes {
    private static final int NO_FOLLOW = 0x100;
    private static final int REMOVE_DIRECTORY = 0x200;
    private static final int NO_REPLACE = 1;

    /** Opens with {@link Open} flags. What it creates has mode 0600. */
    public Fd open(int flags) throws ErrnoException {
        return Fd.openAt(directory.number(), name.bytes(), flags | Open.NOFOLLOW);
    }

    public Fd openDirectory() throws ErrnoException {
        return open(Open.READ | Open.DIRECTORY);
    }

    public Fd createFile() throws ErrnoException {
        return open(Open.READ_WRITE | Open.CREATE | Open.EXCLUSIVE);
    }

    public void createDirectory(int permissions) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.MKDIRAT.call(scratch, directory.number(), scratch.string(name.bytes()), permissions, 0);
    }

    public void createSymlink(Bytes target) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.SYMLINKAT.call(scratch, scratch.string(target), directory.number(), scratch.string(name.bytes()), 0);
    }

    public void createSpecial(FileType type, int permissions, DeviceNumber device) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.MKNODAT.call(
                scratch,
                directory.number(),
                scratch.string(name.bytes()),
                type.modeBits() | permissions,
                device.toStream());
    }

    public void createLinkTo(Entry existing) throws ErrnoException {
        existing.callWith(Libc.LINKAT, this, 0);
    }

    /** Replaces what is there. */
    public void renameOver(Entry target) throws ErrnoException {
        callWith(Libc.RENAMEAT2, target, 0);
    }

    /** Fails with EEXIST if the target exists. */
    public void renameTo(Entry target) throws ErrnoException {
        callWith(Libc.RENAMEAT2, target, NO_REPLACE);
    }

    private void callWith(Libc function, Entry other, int flags) throws ErrnoException {
        Scratch scratch = Scratch.get();
        function.call(
                scratch,
                directory.number(),
                scratch.string(name.bytes()),
                other.directory.number(),
                scratch.string(other.name.bytes()),
                flags,
                0);
    }

    public void unlink() throws ErrnoException {
        remove(0);
    }

    public void removeDirectory() throws ErrnoException {
        remove(REMOVE_DIRECTORY);
    }

    private void remove(int flags) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.UNLINKAT.call(scratch, directory.number(), scratch.string(name.bytes()), flags, 0);
    }

    public Bytes readTarget() throws ErrnoException {
        int size = 4096;
        Scratch scratch = Scratch.get();
        long result = scratch.space(size);
        return scratch.read(
                result, Libc.READLINKAT.call(scratch, directory.number(), scratch.string(name.bytes()), result, size));
    }

    @Override
    public Stat stat() throws IOException {
        return Stat.of(directory.number(), name.bytes(), NO_FOLLOW);
    }

    public Optional<Stat> statIfExists() throws IOException {
        try {
            return Optional.of(stat());
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    @Override
    public void setOwner(long uid, long gid) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.FCHOWNAT.call(scratch, directory.number(), scratch.string(name.bytes()), uid, gid, NO_FOLLOW, 0);
    }

    /** Fails with EOPNOTSUPP on a symlink. */
    @Override
    public void setPermissions(int permissions) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.FCHMODAT.call(scratch, directory.number(), scratch.string(name.bytes()), permissions, NO_FOLLOW);
    }

    @Override
    public void setTimes(Timestamp atime, Timestamp mtime) throws ErrnoException {
        Scratch scratch = Scratch.get();
        long times = scratch.words(atime.seconds(), atime.nanos(), mtime.seconds(), mtime.nanos());
        Libc.UTIMENSAT.call(scratch, directory.number(), scratch.string(name.bytes()), times, NO_FOLLOW);
    }

    @Override
    public List<Bytes> xattrNames() throws ErrnoException {
        Scratch scratch = Scratch.get();
        return XattrCalls.list(Libc.LLISTXATTR, scratch, procPath(scratch));
    }

    @Override
    public Optional<Bytes> xattr(Bytes xattr) throws ErrnoException {
        Scratch scratch = Scratch.get();
        return XattrCalls.get(Libc.LGETXATTR, scratch, procPath(scratch), xattr);
    }

    @Override
    public void setXattr(Bytes xattr, Bytes value) throws ErrnoException {
        Scratch scratch = Scratch.get();
        XattrCalls.set(Libc.LSETXATTR, scratch, procPath(scratch), xattr, value);
    }

    @Override
    public void removeXattr(Bytes xattr) throws ErrnoException {
        Scratch scratch = Scratch.get();
        XattrCalls.remove(Libc.LREMOVEXATTR, scratch, procPath(scratch), xattr);
    }

    /** Before Linux 6.13, the xattr calls take no directory descriptor. */
    private long procPath(Scratch scratch) throws ErrnoException {
        return scratch.string(
                Bytes.of("/proc/self/fd/" + directory.number() + "/").concat(name.bytes()));
    }
}
