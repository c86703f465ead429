package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Owns an open file descriptor, and makes the system calls on it. Calls may come from any thread, but closing must not
 * race with them.
 */
public final class Fd implements Attributes, ByteChannel {
    static final int CURRENT_DIRECTORY = -100;
    static final int EMPTY_PATH = 0x1000;

    private static final int SET_PIPE_SIZE = 1031;
    private static final int SET_SIGNAL = 10;
    private static final int SET_LEASE = 1024;
    private static final int TEST_LOCK = 36;
    private static final int SET_LOCK = 37;
    private static final int SEEK_DATA = 3;
    private static final int SEEK_HOLE = 4;
    private static final int OPENAT2 = 437;
    private static final int BENEATH_WITHOUT_LINKS_OR_MOUNTS = 0x08 | 0x04 | 0x01;

    private int number;

    private Fd(long number) {
        this.number = (int) number;
    }

    /** Makes a first system call on another thread. That call is slow, and a program has other things to start. */
    public static void linkInBackground() {
        Thread.ofPlatform().daemon().name("link").start(() -> {
            try {
                User.current();
            } catch (ErrnoException _) {
                // The first call that matters will report it.
            }
        });
    }

    public static Fd standardInput() {
        return new Fd(0);
    }

    public static Fd standardOutput() {
        return new Fd(1);
    }

    public static Fd standardError() {
        return new Fd(2);
    }

    /** Opens with {@link Open} flags. What it creates has mode 0600. */
    public static Fd open(HostPath path, int flags) throws ErrnoException {
        try {
            return openAt(CURRENT_DIRECTORY, path.bytes(), flags);
        } catch (ErrnoException e) {
            throw e.during("open '" + path + "'");
        }
    }

    static Fd openAt(int directory, Bytes path, int flags) throws ErrnoException {
        Scratch scratch = Scratch.get();
        return new Fd(Libc.OPENAT.call(scratch, directory, scratch.string(path), flags | Open.CLOSE_ON_EXEC, 0600));
    }

    /** The two ends of a pipe. */
    public record Pipe(Fd reader, Fd writer) {}

    public static Pipe pipe() throws ErrnoException {
        Scratch scratch = Scratch.get();
        long ends = scratch.space(2 * Integer.BYTES);
        Libc.PIPE2.call(scratch, ends, Open.CLOSE_ON_EXEC, 0, 0);
        int at = scratch.indexOf(ends);
        return new Pipe(
                new Fd(scratch.memory().getInt(at)), new Fd(scratch.memory().getInt(at + Integer.BYTES)));
    }

    /** For the arguments of an ioctl. */
    public int number() {
        return number;
    }

    /** A name in this directory. */
    public Entry entry(Name name) {
        return new Entry(this, name);
    }

    /** This directory again, with a position and locks of its own. */
    public Fd reopenDirectory() throws ErrnoException {
        return openAt(number, Bytes.of("."), Open.READ | Open.DIRECTORY);
    }

    /** This file again with other {@link Open} flags, also if it was only located. */
    public Fd reopen(int flags) throws ErrnoException {
        return openAt(CURRENT_DIRECTORY, Bytes.of("/proc/self/fd/" + number), flags);
    }

    /** The directory above, which is only searched: it need not be readable. */
    public Fd locateParent() throws ErrnoException {
        return openAt(number, Bytes.of(".."), Open.PATH | Open.DIRECTORY);
    }

    /**
     * Whether a path exists below this directory, without a symlink or mount on the way. Nothing is opened for access. It
     * is false before Linux 5.6.
     */
    public boolean lookUpBeneath(Bytes path) throws ErrnoException {
        if (path.indexOf('\0', 0) >= 0) {
            return false;
        }
        Scratch scratch = Scratch.get();
        long how = scratch.words(Open.PATH | Open.NOFOLLOW | Open.CLOSE_ON_EXEC, 0, BENEATH_WITHOUT_LINKS_OR_MOUNTS);
        long found = Libc.SYSCALL.attempt(scratch, OPENAT2, number, scratch.string(path), how, 3 * Long.BYTES, 0);
        if (found != -1) {
            Libc.CLOSE.attempt(scratch, found, 0, 0, 0, 0, 0);
        }
        return found != -1;
    }

    /** Opens a file on this descriptor's filesystem by a handle of whole 32-bit words. */
    public Fd openByHandle(int type, Bytes handle, int flags) throws ErrnoException {
        Scratch scratch = Scratch.get();
        long header = scratch.space(2 * Integer.BYTES);
        scratch.memory()
                .putInt(scratch.indexOf(header), handle.length())
                .putInt(scratch.indexOf(header) + Integer.BYTES, type);
        scratch.bytes(handle);
        return new Fd(Libc.OPEN_BY_HANDLE_AT.call(scratch, number, header, flags | Open.CLOSE_ON_EXEC, 0));
    }

    /** The names in this directory, sorted. */
    public List<Name> list() throws IOException {
        int size = 32 * 1024;
        List<Name> names = new ArrayList<>();
        Scratch scratch = Scratch.get();
        Libc.LSEEK.call(scratch, number, 0, 0, 0);
        long records = scratch.space(size);
        for (long length; (length = Libc.GETDENTS64.call(scratch, number, records, size, 0)) > 0; ) {
            for (long at = records; at < records + length; ) {
                int recordLength = scratch.memory().getShort(scratch.indexOf(at) + 16);
                Bytes padded = scratch.read(at + 19, recordLength - 19L);
                Bytes name = padded.slice(0, padded.indexOf('\0', 0));
                if (name.length() > 2 || name.at(0) != '.' || name.at(name.length() - 1) != '.') {
                    names.add(Name.parse(name));
                }
                at += recordLength;
            }
        }
        Collections.sort(names);
        return names;
    }

    @Override
    public int read(ByteBuffer into) throws ErrnoException {
        if (!into.hasRemaining()) {
            return 0;
        }
        int count = receive(Libc.READ, into, 0);
        return count == 0 ? -1 : count;
    }

    /** Fills the buffer from an offset, unless the file ends first. Gives the count. */
    public int readAt(ByteBuffer into, long offset) throws ErrnoException {
        int total = 0;
        for (int count = -1; count != 0 && into.hasRemaining(); total += count) {
            count = receive(Libc.PREAD, into, offset + total);
        }
        return total;
    }

    /** Writes all of the buffer. */
    @Override
    public int write(ByteBuffer data) throws ErrnoException {
        return transmit(Libc.WRITE, data, 0);
    }

    /** Writes all of the buffer at an offset. */
    public void writeAt(ByteBuffer data, long offset) throws ErrnoException {
        transmit(Libc.PWRITE, data, offset);
    }

    private int receive(Libc function, ByteBuffer into, long offset) throws ErrnoException {
        Scratch scratch = Scratch.get();
        int count;
        if (into.isDirect()) {
            count = transfer(function, scratch, NativeBuffers.address(into), into.remaining(), offset);
        } else {
            int size = Math.min(into.remaining(), scratch.room());
            count = transfer(function, scratch, scratch.space(size), size, offset);
            into.put(into.position(), scratch.memory(), 0, count);
        }
        into.position(into.position() + count);
        return count;
    }

    private int transmit(Libc function, ByteBuffer data, long offset) throws ErrnoException {
        int total = 0;
        while (data.hasRemaining()) {
            Scratch scratch = Scratch.get();
            int size = data.isDirect() ? data.remaining() : Math.min(data.remaining(), scratch.room());
            long address = data.isDirect() ? NativeBuffers.address(data) : scratch.space(size);
            if (!data.isDirect()) {
                scratch.memory().put(0, data, data.position(), size);
            }
            int count = transfer(function, scratch, address, size, offset + total);
            data.position(data.position() + count);
            total += count;
        }
        return total;
    }

    /** A descriptor that we inherited may be non-blocking; to the caller it never is. */
    private int transfer(Libc function, Scratch scratch, long address, int size, long offset) throws ErrnoException {
        while (true) {
            try {
                return (int) function.call(scratch, number, address, size, offset);
            } catch (ErrnoException e) {
                if (!e.is(Errno.EAGAIN)) {
                    throw e;
                }
                long event = function == Libc.READ ? 1 : 4;
                Libc.POLL.call(scratch, scratch.words(event << 32 | number), 1, -1, 0);
            }
        }
    }

    /** The argument is a direct buffer, from its position. */
    public int ioctl(long request, ByteBuffer argument) throws ErrnoException {
        try {
            return (int) Libc.IOCTL.call(Scratch.get(), number, request, NativeBuffers.address(argument), 0);
        } finally {
            Reference.reachabilityFence(argument);
        }
    }

    /** For an ioctl whose argument is a few 64-bit words. Gives the first of them as the kernel left it. */
    public long ioctlWords(long request, long... words) throws ErrnoException {
        Scratch scratch = Scratch.get();
        long argument = scratch.words(words);
        Libc.IOCTL.call(scratch, number, request, argument, 0);
        return scratch.memory().getLong(scratch.indexOf(argument));
    }

    /** The size of a file or block device. It moves the position. */
    public long length() throws ErrnoException {
        return Libc.LSEEK.call(Scratch.get(), number, 0, 2, 0);
    }

    /** Where data next begins, or {@code Long.MAX_VALUE}. */
    public long nextData(long offset) throws ErrnoException {
        try {
            return Libc.LSEEK.call(Scratch.get(), number, offset, SEEK_DATA, 0);
        } catch (ErrnoException e) {
            if (e.is(Errno.ENXIO)) {
                return Long.MAX_VALUE;
            }
            throw e;
        }
    }

    /** Where a hole or the end of the file next begins. */
    public long nextHole(long offset) throws ErrnoException {
        return Libc.LSEEK.call(Scratch.get(), number, offset, SEEK_HOLE, 0);
    }

    public void truncate(long size) throws ErrnoException {
        Libc.FTRUNCATE.call(Scratch.get(), number, size, 0, 0);
    }

    public void punchHole(long offset, long length) throws ErrnoException {
        Libc.FALLOCATE.call(Scratch.get(), number, 3, offset, length);
    }

    public void preallocate(long offset, long length, boolean keepSize) throws ErrnoException {
        Libc.FALLOCATE.call(Scratch.get(), number, keepSize ? 1 : 0, offset, length);
    }

    public void sync() throws ErrnoException {
        Libc.FSYNC.call(Scratch.get(), number, 0, 0, 0);
        Ext4Journal.requireRunning(this);
    }

    /** Makes the names in this directory durable. */
    public void syncDirectory() throws ErrnoException {
        try {
            sync();
        } catch (ErrnoException e) {
            // Some network filesystems have no such call, and change names synchronously.
            if (!e.is(Errno.EINVAL, Errno.EOPNOTSUPP)) {
                throw e;
            }
        }
    }

    public void syncData() throws ErrnoException {
        Libc.FDATASYNC.call(Scratch.get(), number, 0, 0, 0);
        Ext4Journal.requireRunning(this);
    }

    /** Also reports every write error on the filesystem since this descriptor was opened. */
    public void syncFilesystem() throws ErrnoException {
        Libc.SYNCFS.call(Scratch.get(), number, 0, 0, 0);
    }

    /** Starts writing a range to disk, and does not wait for it. */
    public void startWriteback(long offset, long length) throws ErrnoException {
        Libc.SYNC_FILE_RANGE.call(Scratch.get(), number, offset, length, 2);
    }

    /** Has the next reads come from the disk, as far as the kernel can let go of its copy. */
    public void dropCache() throws ErrnoException {
        Libc.POSIX_FADVISE.attempt(Scratch.get(), number, 0, 0, 4, 0, 0);
    }

    public boolean isMountedReadOnly() throws ErrnoException {
        Scratch scratch = Scratch.get();
        long result = scratch.space(120);
        Libc.FSTATFS.call(scratch, number, result, 0, 0);
        return (scratch.memory().getLong(scratch.indexOf(result) + 80) & 1) != 0;
    }

    /** What statfs(2) tells. The id comes from the filesystem's UUID or device, or is 0. */
    public record FilesystemStat(long magic, long availableBytes, long id) {}

    public FilesystemStat filesystem() throws ErrnoException {
        Scratch scratch = Scratch.get();
        long result = scratch.space(120);
        Libc.FSTATFS.call(scratch, number, result, 0, 0);
        ByteBuffer statfs = scratch.memory();
        int at = scratch.indexOf(result);
        return new FilesystemStat(
                statfs.getLong(at), statfs.getLong(at + 8) * statfs.getLong(at + 32), statfs.getLong(at + 56));
    }

    /** Takes the flock(2) lock until this is closed. False if another holder is in the way. */
    public boolean tryLock(boolean exclusive) throws ErrnoException {
        try {
            Libc.FLOCK.call(Scratch.get(), number, (exclusive ? 2 : 1) | 4, 0, 0);
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.EAGAIN)) {
                return false;
            }
            throw e;
        }
    }

    /** Puts a shared lock on one byte until this is closed. It works on a directory, and is blind to flock(2). */
    public void claim(long position) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.FCNTL.call(scratch, number, SET_LOCK, scratch.words(0, position, 1, 0), 0);
    }

    /** Whether another descriptor, in any process, holds a {@link #claim} there. */
    public boolean isClaimedElsewhere(long position) throws ErrnoException {
        int exclusive = 1;
        int unlocked = 2;
        Scratch scratch = Scratch.get();
        long lock = scratch.words(exclusive, position, 1, 0);
        Libc.FCNTL.call(scratch, number, TEST_LOCK, lock, 0);
        return scratch.memory().getShort(scratch.indexOf(lock)) != unlocked;
    }

    /**
     * Whether anything else has this file open, in any namespace, the kernel's loop driver too. Only the owner and root may
     * ask. It takes a lease for an instant, during which an open with {@link Open#NONBLOCK} fails with EAGAIN.
     */
    public boolean isOpenElsewhere() throws ErrnoException {
        int exclusive = 1;
        int unlocked = 2;
        // Whoever opens the file meanwhile sends us a signal. SIGIO would end the process, and SIGURG is ignored.
        int urgent = 23;
        Libc.FCNTL.call(Scratch.get(), number, SET_SIGNAL, urgent, 0);
        try {
            Libc.FCNTL.call(Scratch.get(), number, SET_LEASE, exclusive, 0);
        } catch (ErrnoException e) {
            if (e.is(Errno.EAGAIN)) {
                return true;
            }
            throw e;
        }
        Libc.FCNTL.call(Scratch.get(), number, SET_LEASE, unlocked, 0);
        return false;
    }

    /** Gives the size that the pipe then has, or -1 if this is no pipe or may not have that size. */
    public int resizePipe(int size) throws ErrnoException {
        return (int) Libc.FCNTL.attempt(Scratch.get(), number, SET_PIPE_SIZE, size, 0, 0, 0);
    }

    /** How many bytes wait in a pipe. */
    public int available() throws ErrnoException {
        return (int) ioctlWords(0x541B, 0);
    }

    public boolean isTerminal() throws ErrnoException {
        return Libc.ISATTY.attempt(Scratch.get(), number, 0, 0, 0, 0, 0) == 1;
    }

    @Override
    public Stat stat() throws IOException {
        return Stat.of(number, Bytes.EMPTY, EMPTY_PATH);
    }

    @Override
    public void setOwner(long uid, long gid) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.FCHOWNAT.call(scratch, number, scratch.string(Bytes.EMPTY), uid, gid, EMPTY_PATH, 0);
    }

    @Override
    public void setPermissions(int permissions) throws ErrnoException {
        Libc.FCHMOD.call(Scratch.get(), number, permissions, 0, 0);
    }

    @Override
    public void setTimes(Timestamp atime, Timestamp mtime) throws ErrnoException {
        Scratch scratch = Scratch.get();
        Libc.FUTIMENS.call(
                scratch, number, scratch.words(atime.seconds(), atime.nanos(), mtime.seconds(), mtime.nanos()), 0, 0);
    }

    @Override
    public List<Bytes> xattrNames() throws ErrnoException {
        return XattrCalls.list(Libc.FLISTXATTR, Scratch.get(), number);
    }

    @Override
    public Optional<Bytes> xattr(Bytes name) throws ErrnoException {
        return XattrCalls.get(Libc.FGETXATTR, Scratch.get(), number, name);
    }

    @Override
    public void setXattr(Bytes name, Bytes value) throws ErrnoException {
        XattrCalls.set(Libc.FSETXATTR, Scratch.get(), number, name, value);
    }

    @Override
    public void removeXattr(Bytes name) throws ErrnoException {
        XattrCalls.remove(Libc.FREMOVEXATTR, Scratch.get(), number, name);
    }

    @Override
    public boolean isOpen() {
        return number >= 0;
    }

    @Override
    public void close() throws ErrnoException {
        int closing = number;
        number = -1;
        Scratch scratch = Scratch.get();
        // Linux frees the descriptor even when it reports EINTR, so the call must not be repeated.
        if (closing >= 0
                && Libc.CLOSE.attempt(scratch, closing, 0, 0, 0, 0, 0) < 0
                && scratch.errno() != Errno.EINTR.number()) {
            throw new ErrnoException(scratch.errno());
        }
    }
}
