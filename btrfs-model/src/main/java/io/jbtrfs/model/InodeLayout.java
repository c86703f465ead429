package io.jbtrfs.model;

/** Gives the byte offset of each field in an inode item, which has {@link InodeItem#SIZE} bytes. */
public final class InodeLayout {
    public static final int GENERATION = 0;
    public static final int TRANSID = 8;
    public static final int FILE_SIZE = 16;
    public static final int DATA_BYTES = 24;
    public static final int BLOCK_GROUP = 32;
    public static final int LINKS = 40;
    public static final int UID = 44;
    public static final int GID = 48;
    public static final int MODE = 52;
    public static final int DEVICE = 56;
    public static final int FLAGS = 64;
    public static final int SEQUENCE = 72;
    public static final int ATIME = 112;
    public static final int CTIME = 124;
    public static final int MTIME = 136;
    public static final int OTIME = 148;

    private InodeLayout() {}
}
