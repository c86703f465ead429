package io.jbtrfs.linux;

/** The flags for opening a file. Descriptors are always closed on exec. */
public final class Open {
    public static final int READ = 0;
    public static final int WRITE = 1;
    public static final int READ_WRITE = 2;
    public static final int CREATE = 0100;
    public static final int EXCLUSIVE = 0200;
    public static final int TRUNCATE = 01000;
    public static final int NONBLOCK = 04000;
    public static final int DIRECT = Architecture.CURRENT.openDirect;
    public static final int DIRECTORY = Architecture.CURRENT.openDirectory;
    static final int NOFOLLOW = Architecture.CURRENT.openNoFollow;
    public static final int NOATIME = 01000000;
    public static final int PATH = 010000000;

    static final int CLOSE_ON_EXEC = 02000000;

    private Open() {}
}
