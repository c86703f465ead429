package io.jbtrfs.model;

import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lzo.LzoDecompressor;
import java.nio.ByteBuffer;

/** btrfs's LZO framing: the total length, then for each sector of plain data a length and an LZO1X block. */
final class LzoExtents {
    private static final int LENGTH_SIZE = 4;
    private static final int LARGEST_SECTOR = 65_536;

    /** The library copies in whole words. This keeps even a word too many inside the arrays. */
    private static final int MARGIN = 64;

    private final LzoDecompressor decompressor = new LzoDecompressor();
    private final byte[] in = new byte[Encoding.MAX_EXTENT_SIZE + MARGIN];
    private final byte[] sector = new byte[LARGEST_SECTOR + MARGIN];

    void decode(ByteBuffer stored, int sectorSize, ByteBuffer out, int wanted) throws DamagedException {
        int size = stored.remaining();
        stored.get(in, 0, size);
        long total = size < LENGTH_SIZE ? 0 : LittleEndian.u32(in, 0);
        if (total < LENGTH_SIZE || total > size || Math.ceilDiv(total, sectorSize) != Math.ceilDiv(size, sectorSize)) {
            throw new DamagedException("the LZO data gives its length as " + total + " bytes, but has " + size);
        }
        int at = LENGTH_SIZE;
        while (at < total && out.position() < wanted) {
            long length = total - at < LENGTH_SIZE ? Long.MAX_VALUE : LittleEndian.u32(in, at);
            if (length > total - at - LENGTH_SIZE || length > longestBlock(sectorSize)) {
                throw new DamagedException("the LZO segment at byte " + at + " has an impossible length");
            }
            at += LENGTH_SIZE;
            int plainSize = decodeBlock(at, (int) length, sectorSize);
            out.put(sector, 0, Math.min(plainSize, wanted - out.position()));
            at += (int) length;
            int leftInSector = sectorSize - at % sectorSize;
            if (leftInSector < LENGTH_SIZE) {
                at += leftInSector;
            }
        }
    }

    private int decodeBlock(int at, int length, int sectorSize) throws DamagedException {
        int plainSize = new LzoBlockCheck(in, at, length).plainSize(sectorSize);
        try {
            if (decompressor.decompress(in, at, length, sector, 0, plainSize) != plainSize) {
                throw new MalformedInputException(at, "wrong size");
            }
            return plainSize;
        } catch (MalformedInputException e) {
            throw new DamagedException("the LZO block at byte " + at + " cannot be decoded: " + e.getMessage(), e);
        }
    }

    private static int longestBlock(int sectorSize) {
        return sectorSize + sectorSize / 16 + 69;
    }
}
