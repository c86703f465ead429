package io.jbtrfs.model;

/** The part of a compressed extent that a file uses: {@code length} of its {@code decodedSize} bytes, from {@code offset}. */
public record EncodedRange(Encoding encoding, int decodedSize, int offset, int length) {
    /** Checks numbers that came from outside. */
    public static EncodedRange checked(Encoding encoding, long decodedSize, long offset, long length)
            throws DamagedException {
        if (decodedSize < 0 || decodedSize > Encoding.MAX_EXTENT_SIZE) {
            throw new DamagedException("the decoded size is " + Long.toUnsignedString(decodedSize)
                    + " bytes, and the limit is " + Encoding.MAX_EXTENT_SIZE);
        }
        if (offset < 0 || length < 0 || offset > decodedSize || length > decodedSize - offset) {
            throw new DamagedException(Long.toUnsignedString(length) + " bytes at " + Long.toUnsignedString(offset)
                    + " lie outside the " + decodedSize + " decoded bytes");
        }
        return new EncodedRange(encoding, (int) decodedSize, (int) offset, (int) length);
    }
}
