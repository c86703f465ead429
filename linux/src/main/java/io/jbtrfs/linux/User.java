package io.jbtrfs.linux;

/** The effective owner of this process. */
public record User(long uid, long gid) {
    public static User current() throws ErrnoException {
        return new User(id(Libc.GETEUID), id(Libc.GETEGID));
    }

    private static long id(Libc function) throws ErrnoException {
        return Integer.toUnsignedLong((int) function.attempt(Scratch.get(), 0, 0, 0, 0, 0, 0));
    }

    public boolean isRoot() {
        return uid == 0;
    }
}
