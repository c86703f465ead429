package io.jbtrfs.image;

import io.jbtrfs.image.disk.ChecksumType;

/** The choices for a new image. Its sectors have 4 KiB, and its metadata is kept twice. */
public record ImageFormat(ChecksumType checksum, int nodeSize, boolean blockGroupTree) {
    public static final ImageFormat DEFAULT = new ImageFormat(ChecksumType.CRC32C, 16_384, false);
}
