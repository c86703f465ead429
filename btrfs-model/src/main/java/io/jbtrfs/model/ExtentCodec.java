package io.jbtrfs.model;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decodes and makes compressed extents, framed as btrfs stores them.
 *
 * <p>A codec belongs to one thread. It costs nothing until it is used: each format's library is loaded on first use.
 * Input buffers may be heap, direct or read-only, and their positions are left alone. Results are direct buffers that
 * the codec lends until the next call of the same method.
 */
public final class ExtentCodec implements AutoCloseable {
    private static final byte[] ZEROS = new byte[4096];

    private @Nullable ByteBuffer decoded;
    private @Nullable ZlibExtents zlib;
    private @Nullable ZstdExtents zstd;
    private @Nullable LzoExtents lzo;

    /**
     * Gives exactly {@code decodedSize} bytes. As in the kernel, output that falls short is filled with zeros, output
     * beyond that size is dropped, and the padding after the compressed data is ignored.
     */
    public ByteBuffer decode(Encoding encoding, ByteBuffer stored, int decodedSize) throws DamagedException {
        requireExtentSize("decoded", decodedSize);
        requireExtentSize("encoded", stored.remaining());
        if (decoded == null) {
            // Room to spare lets a decoder go on to the checksum that follows a full extent.
            decoded = ByteBuffer.allocateDirect(Encoding.MAX_EXTENT_SIZE + 1);
        }
        ByteBuffer out = decoded.clear();
        switch (encoding) {
            case ZLIB -> zlib().decode(stored.slice(), out, decodedSize);
            case ZSTD -> zstd().decode(stored.slice(), out, decodedSize);
            case LZO_4K, LZO_8K, LZO_16K, LZO_32K, LZO_64K ->
                lzo().decode(stored.slice(), encoding.lzoSectorSize(), out, decodedSize);
        }
        while (out.position() < decodedSize) {
            out.put(ZEROS, 0, Math.min(ZEROS.length, decodedSize - out.position()));
        }
        return out.position(0).limit(decodedSize);
    }

    /**
     * Compresses at most {@link Encoding#MAX_EXTENT_SIZE} bytes into one unpadded frame that the kernel can read.
     *
     * @return nothing, unless the frame takes fewer sectors than the plain bytes; a sector size of 1 takes any saving
     */
    public Optional<ByteBuffer> compressZstd(ByteBuffer plain, int sectorSize) {
        if (plain.remaining() > Encoding.MAX_EXTENT_SIZE || sectorSize < 1) {
            throw new IllegalArgumentException(plain.remaining() + " bytes in sectors of " + sectorSize);
        }
        int sectors = Math.ceilDiv(plain.remaining(), sectorSize);
        if (sectors < 2) {
            return Optional.empty();
        }
        ByteBuffer frame = zstd().compress(plain.slice());
        return Math.ceilDiv(frame.remaining(), sectorSize) < sectors ? Optional.of(frame) : Optional.empty();
    }

    @Override
    public void close() {
        if (zlib != null) {
            zlib.close();
            zlib = null;
        }
        if (zstd != null) {
            zstd.close();
            zstd = null;
        }
    }

    private static void requireExtentSize(String which, int size) throws DamagedException {
        if (size < 0 || size > Encoding.MAX_EXTENT_SIZE) {
            throw new DamagedException("the " + which + " size is " + Integer.toUnsignedString(size)
                    + " bytes, and the limit is " + Encoding.MAX_EXTENT_SIZE);
        }
    }

    private ZlibExtents zlib() {
        if (zlib == null) {
            zlib = new ZlibExtents();
        }
        return zlib;
    }

    private ZstdExtents zstd() {
        if (zstd == null) {
            zstd = new ZstdExtents();
        }
        return zstd;
    }

    private LzoExtents lzo() {
        if (lzo == null) {
            lzo = new LzoExtents();
        }
        return lzo;
    }
}
