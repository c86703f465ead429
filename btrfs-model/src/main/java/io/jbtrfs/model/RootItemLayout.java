package io.jbtrfs.model;

/** Gives the byte offset of each field in a root item, after the inode item with which it begins. */
public final class RootItemLayout {
    public static final int GENERATION = 160;
    public static final int TOP_DIRECTORY = 168;
    public static final int ADDRESS = 176;
    public static final int BYTE_LIMIT = 184;
    public static final int BYTES_USED = 192;
    public static final int LAST_SNAPSHOT = 200;
    public static final int FLAGS = 208;
    public static final int REFS = 216;
    public static final int DROP_PROGRESS = 220;
    public static final int DROP_LEVEL = 237;
    public static final int LEVEL = 238;
    public static final int GENERATION_V2 = 239;
    public static final int OWN_UUID = 247;
    public static final int PARENT_UUID = 263;
    public static final int RECEIVED_UUID = 279;
    public static final int CTRANSID = 295;
    public static final int OTRANSID = 303;
    public static final int STRANSID = 311;
    public static final int RTRANSID = 319;
    public static final int CTIME = 327;
    public static final int OTIME = 339;
    public static final int SEND_TIME = 351;
    public static final int RTIME = 363;

    private RootItemLayout() {}
}
