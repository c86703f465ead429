package io.jbtrfs.model;

import com.github.luben.zstd.Zstd;
import io.airlift.compress.lzo.LzoCompressor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.Deflater;

/** Makes compressed extents the way the kernel frames them. */
final class Extents {
    private Extents() {}

    /** Compressible bytes with matches of many lengths and distances. */
    static byte[] plain(int size, long seed) {
        Random random = new Random(seed);
        byte[] bytes = new byte[size];
        for (int at = 0; at < size; ) {
            int run = Math.min(size - at, 1 + random.nextInt(random.nextInt(8) == 0 ? 600 : 12));
            int distance = at == 0 || random.nextInt(4) == 0 ? 0 : 1 + random.nextInt(at);
            for (int end = at + run; at < end; at++) {
                bytes[at] = distance == 0 ? (byte) random.nextInt(256) : bytes[at - distance];
            }
        }
        return bytes;
    }

    static byte[] compress(Encoding encoding, byte[] plain) {
        return switch (encoding.compression()) {
            case ZLIB -> zlib(plain);
            case ZSTD -> Zstd.compress(plain, 3);
            case LZO -> lzo(plain, encoding.lzoSectorSize());
            case NONE -> plain;
        };
    }

    static byte[] padded(byte[] stored, int sectorSize) {
        return Arrays.copyOf(stored, Math.ceilDiv(stored.length, sectorSize) * sectorSize);
    }

    static byte[] bytesOf(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(buffer.position(), bytes);
        return bytes;
    }

    static byte[] lzoFrame(int sectorSize, List<byte[]> blocks) {
        int room = 4 + blocks.stream().mapToInt(block -> block.length + 7).sum();
        ByteBuffer out =
                ByteBuffer.allocate(room).order(ByteOrder.LITTLE_ENDIAN).putInt(0);
        for (byte[] block : blocks) {
            out.putInt(block.length).put(block);
            int leftInSector = sectorSize - out.position() % sectorSize;
            out.position(out.position() + (leftInSector < 4 ? leftInSector : 0));
        }
        return bytesOf(out.putInt(0, out.position()).flip());
    }

    private static byte[] lzo(byte[] plain, int sectorSize) {
        LzoCompressor compressor = new LzoCompressor();
        byte[] block = new byte[compressor.maxCompressedLength(sectorSize)];
        List<byte[]> blocks = new ArrayList<>();
        for (int at = 0; at < plain.length; at += sectorSize) {
            int size = compressor.compress(plain, at, Math.min(sectorSize, plain.length - at), block, 0, block.length);
            blocks.add(Arrays.copyOf(block, size));
        }
        return lzoFrame(sectorSize, blocks);
    }

    private static byte[] zlib(byte[] plain) {
        try (Deflater deflater = new Deflater(3)) {
            deflater.setInput(plain);
            deflater.finish();
            byte[] out = new byte[plain.length + 1024];
            return Arrays.copyOf(out, deflater.deflate(out));
        }
    }
}
