package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Makes the xattr calls, whose descriptor and path forms differ only in the function and its first argument. */
final class XattrCalls {
    private static final int MAX_SIZE = 65_536;

    private XattrCalls() {}

    static List<Bytes> list(Libc function, Scratch scratch, long target) throws ErrnoException {
        long result = scratch.space(MAX_SIZE);
        long length = function.attempt(scratch, target, result, MAX_SIZE, 0, 0, 0);
        List<Bytes> names = new ArrayList<>();
        if (isPresent(length, scratch)) {
            Bytes all = scratch.read(result, length);
            for (int from = 0; from < all.length(); from += names.getLast().length() + 1) {
                names.add(all.slice(from, all.indexOf('\0', from)));
            }
        }
        return names;
    }

    static Optional<Bytes> get(Libc function, Scratch scratch, long target, Bytes name) throws ErrnoException {
        long nameAddress = scratch.string(name);
        // The kernel allocates as much as it is offered, so ask for the size first.
        long length = function.attempt(scratch, target, nameAddress, 0, 0, 0, 0);
        if (!isPresent(length, scratch)) {
            return Optional.empty();
        }
        long result = scratch.space((int) length);
        return Optional.of(
                scratch.read(result, Math.min(length, function.call(scratch, target, nameAddress, result, length))));
    }

    static void set(Libc function, Scratch scratch, long target, Bytes name, Bytes value) throws ErrnoException {
        function.call(scratch, target, scratch.string(name), scratch.bytes(value), value.length());
    }

    static void remove(Libc function, Scratch scratch, long target, Bytes name) throws ErrnoException {
        if (function.attempt(scratch, target, scratch.string(name), 0, 0, 0, 0) < 0) {
            requireAbsence(scratch);
        }
    }

    private static boolean isPresent(long result, Scratch scratch) throws ErrnoException {
        if (result < 0) {
            requireAbsence(scratch);
        }
        return result >= 0;
    }

    private static void requireAbsence(Scratch scratch) throws ErrnoException {
        int errno = scratch.errno();
        if (errno != Errno.ENODATA.number() && errno != Errno.EOPNOTSUPP.number()) {
            throw new ErrnoException(errno);
        }
    }
}
