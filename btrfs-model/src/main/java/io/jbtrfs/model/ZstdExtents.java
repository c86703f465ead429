package io.jbtrfs.model;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** One zstd frame, whose window fits the 128 KiB that the kernel sets aside. */
final class ZstdExtents {
    private static final int MAGIC = 0xFD2F_B528;
    private static final int SHORTEST_HEADER = 6;
    private static final int SINGLE_SEGMENT = 0x20;
    private static final int WINDOW_LOG = 17;
    private static final int LEVEL = 3;

    private @Nullable ZstdDecompressCtx decompressor;
    private @Nullable ZstdCompressCtx compressor;
    private @Nullable ByteBuffer staging;
    private @Nullable ByteBuffer frame;

    void decode(ByteBuffer stored, ByteBuffer out, int wanted) throws DamagedException {
        ByteBuffer in = direct(stored).order(ByteOrder.LITTLE_ENDIAN);
        requireKernelFrame(in);
        if (decompressor == null) {
            decompressor = new ZstdDecompressCtx();
        }
        boolean finished;
        try {
            decompressor.reset();
            // With all of the input at hand, one call runs until the frame, the input or the room ends.
            finished = decompressor.decompressDirectByteBufferStream(out, in);
        } catch (ZstdException e) {
            throw new DamagedException("the zstd data is damaged: " + e.getMessage(), e);
        }
        if (!finished && out.position() < wanted) {
            throw new DamagedException("the zstd data breaks off after " + out.position() + " of " + wanted + " bytes");
        }
    }

    ByteBuffer compress(ByteBuffer plain) {
        if (compressor == null) {
            compressor = new ZstdCompressCtx().setLevel(LEVEL).setWindowLog(WINDOW_LOG);
        }
        if (frame == null) {
            frame = ByteBuffer.allocateDirect((int) Zstd.compressBound(Encoding.MAX_EXTENT_SIZE));
        }
        ByteBuffer in = direct(plain);
        frame.clear();
        return frame.limit(compressor.compressDirectByteBuffer(frame, 0, frame.capacity(), in, 0, in.limit()));
    }

    void close() {
        if (decompressor != null) {
            decompressor.close();
        }
        if (compressor != null) {
            compressor.close();
        }
    }

    /** The library also reads skippable frames, old formats and far larger windows. The kernel does not. */
    private static void requireKernelFrame(ByteBuffer in) throws DamagedException {
        if (in.limit() < SHORTEST_HEADER || in.getInt(0) != MAGIC) {
            throw new DamagedException("the data does not begin with a zstd frame");
        }
        long window = Long.MAX_VALUE;
        if ((in.get(4) & SINGLE_SEGMENT) == 0) {
            int descriptor = Byte.toUnsignedInt(in.get(5));
            window = (8L + (descriptor & 7)) << (7 + (descriptor >> 3));
        }
        long contentSize = Zstd.getDirectByteBufferFrameContentSize(in, 0, in.limit());
        if ((contentSize < 0 ? window : Math.min(window, contentSize)) > Encoding.MAX_EXTENT_SIZE) {
            throw new DamagedException("the zstd frame needs a window above 128 KiB, which the kernel cannot read");
        }
    }

    private ByteBuffer direct(ByteBuffer source) {
        if (source.isDirect()) {
            return source;
        }
        if (staging == null) {
            staging = ByteBuffer.allocateDirect(Encoding.MAX_EXTENT_SIZE);
        }
        return staging.clear().put(source).flip();
    }
}
