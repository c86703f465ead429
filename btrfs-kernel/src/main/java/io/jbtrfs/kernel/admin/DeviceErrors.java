package io.jbtrfs.kernel.admin;

import io.jbtrfs.model.LittleEndian;

/** The errors that the kernel has counted on a device, since the counts were last reset. */
public record DeviceErrors(long write, long read, long flush, long corruption, long generation) {
    public static final int SIZE = 40;
    public static final DeviceErrors NONE = new DeviceErrors(0, 0, 0, 0, 0);

    /** The ioctl and the device tree lay them out alike. */
    public static DeviceErrors parse(byte[] bytes, int at) {
        return new DeviceErrors(
                LittleEndian.i64(bytes, at),
                LittleEndian.i64(bytes, at + 8),
                LittleEndian.i64(bytes, at + 16),
                LittleEndian.i64(bytes, at + 24),
                LittleEndian.i64(bytes, at + 32));
    }

    public long total() {
        return write + read + flush + corruption + generation;
    }
}
