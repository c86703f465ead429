package io.jbtrfs.image.cow;

/** Consecutive logical addresses within one chunk. */
public record AddressRange(long address, long length) {
    public long end() {
        return address + length;
    }
}
