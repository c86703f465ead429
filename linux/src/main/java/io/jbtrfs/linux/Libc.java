package io.jbtrfs.linux;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Calls the C library's functions, each of which is looked up on first use. All go through one method handle that takes
 * six machine words, because linking a signature costs more start-up time than all else here. On 64-bit Linux, integers
 * and pointers travel in the same registers whatever their width, variadic or not, and spare arguments are ignored.
 */
enum Libc {
    CLOSE,
    FALLOCATE,
    FCHMOD,
    FCHMODAT,
    FCHOWNAT,
    FCNTL,
    FDATASYNC,
    FGETXATTR,
    FLISTXATTR,
    FLOCK,
    FREMOVEXATTR,
    FSETXATTR,
    FSTATFS,
    FSYNC,
    FTRUNCATE,
    FUTIMENS,
    GETDENTS64,
    GETEGID,
    GETEUID,
    GETPAGESIZE,
    IOCTL,
    ISATTY,
    KLOGCTL,
    LGETXATTR,
    LINKAT,
    LLISTXATTR,
    LREMOVEXATTR,
    LSEEK,
    LSETXATTR,
    MKDIRAT,
    MKNODAT,
    OPEN_BY_HANDLE_AT,
    OPENAT,
    PIPE2,
    POLL,
    POSIX_FADVISE,
    PREAD,
    PWRITE,
    READ,
    READLINKAT,
    RENAMEAT2,
    SETSID,
    STATX,
    SYMLINKAT,
    SYNC_FILE_RANGE,
    SYNCFS,
    SYSCALL,
    UNLINKAT,
    UTIMENSAT,
    WRITE;

    private static final MethodHandle CALL = link();

    @SuppressWarnings("ImmutableEnumChecker") // A cache: every thread would find the same address.
    private volatile @Nullable MemorySegment function;

    @SuppressWarnings("restricted")
    private static MethodHandle link() {
        ValueLayout word = ValueLayout.JAVA_LONG;
        return Linker.nativeLinker()
                .downcallHandle(
                        FunctionDescriptor.of(word, word, word, word, word, word, word),
                        Linker.Option.captureCallState("errno"));
    }

    long call(Scratch scratch, long a, long b, long c, long d) throws ErrnoException {
        return call(scratch, a, b, c, d, 0, 0);
    }

    /** Repeats a call that a signal interrupted. */
    long call(Scratch scratch, long a, long b, long c, long d, long e, long f) throws ErrnoException {
        while (true) {
            long result = attempt(scratch, a, b, c, d, e, f);
            if (result != -1) {
                return result;
            }
            int errno = scratch.errno();
            if (errno != Errno.EINTR.number()) {
                throw new ErrnoException(errno);
            }
        }
    }

    /** Gives -1 for a failure, whose errno is then in the scratch. */
    long attempt(Scratch scratch, long a, long b, long c, long d, long e, long f) throws ErrnoException {
        MemorySegment address = address();
        try {
            long result = (long) CALL.invokeExact(address, scratch.callState(), a, b, c, d, e, f);
            // The upper half of the register is undefined after a function that returns an int.
            return this == LSEEK ? result : (int) result;
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new AssertionError(impossible);
        }
    }

    private MemorySegment address() throws ErrnoException {
        MemorySegment address = function;
        if (address == null) {
            address = Linker.nativeLinker()
                    .defaultLookup()
                    .find(name().toLowerCase(Locale.ROOT))
                    .orElse(null);
            if (address == null) {
                throw new ErrnoException(Errno.ENOSYS.number());
            }
            function = address;
        }
        return address;
    }
}
