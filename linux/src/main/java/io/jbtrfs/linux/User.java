package io.jbtrfs.linux;

import org.jspecify.annotations.Nullable;

/** The effective owner of this process. */
public record User(long uid, long gid) {
    private static volatile @Nullable User known;

    /** Asked once: the process never changes its owner. */
    public static User current() throws ErrnoException {
        User user = known;
        if (user == null) {
            user = new User(id(Libc.GETEUID), id(Libc.GETEGID));
            known = user;
        }
        return user;
    }

    private static long id(Libc function) throws ErrnoException {
        return Integer.toUnsignedLong((int) function.attempt(Scratch.get(), 0, 0, 0, 0, 0, 0));
    }

    public boolean isRoot() {
        return uid == 0;
    }
}
