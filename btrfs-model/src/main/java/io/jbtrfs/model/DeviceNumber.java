package io.jbtrfs.model;

/** The device that a device node stands for. */
public record DeviceNumber(int major, int minor) {
    public static final DeviceNumber NONE = new DeviceNumber(0, 0);

    public static DeviceNumber fromInode(long stored) {
        return new DeviceNumber((int) (stored >>> 20) & 0xFFF, (int) stored & 0xF_FFFF);
    }

    /** From the form in streams, which is also that of stat(2) and mknod(2). */
    public static DeviceNumber fromStream(long encoded) {
        return new DeviceNumber(
                (int) (encoded >>> 8) & 0xFFF, (int) ((encoded & 0xFF) | ((encoded >>> 12) & 0xF_FF00)));
    }

    public long toInode() {
        return (long) major << 20 | minor;
    }

    public long toStream() {
        return (minor & 0xFFL) | (long) major << 8 | (minor & ~0xFFL) << 12;
    }
}
