package io.jbtrfs.transport.protocol;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import io.jbtrfs.endpoint.location.WireCompression;
import java.nio.ByteBuffer;
import net.jpountz.lz4.LZ4Factory;
import org.jspecify.annotations.Nullable;

/** Compresses each data frame on its own, so that a receiver needs no more memory than a frame. */
final class FrameCompressor implements AutoCloseable {
    private static final int LONGEST_PAUSE = 64;

    record Packed(Frames.Kind kind, ByteBuffer payload) {}

    private final WireCompression mode;
    private @Nullable ZstdCompressCtx zstd;
    private @Nullable ByteBuffer packed;
    private @Nullable ByteBuffer copy;
    private int pause;
    private int framesToSkip;

    FrameCompressor(WireCompression mode) {
        this.mode = mode;
    }

    /** The result is borrowed until the next call. */
    Packed pack(ByteBuffer plain) {
        if (mode == WireCompression.NONE || framesToSkip > 0) {
            framesToSkip = Math.max(0, framesToSkip - 1);
            return new Packed(Frames.Kind.DATA, plain);
        }
        int size = plain.remaining();
        ByteBuffer out = compress(direct(plain));
        // Compressed extents shrink by their padding, which is not worth the time.
        int worthwhile = mode == WireCompression.AUTO ? size - size / 8 : size;
        if (out.remaining() < worthwhile) {
            pause = 0;
            return new Packed(mode == WireCompression.LZ4 ? Frames.Kind.DATA_LZ4 : Frames.Kind.DATA_ZSTD, out);
        }
        if (mode == WireCompression.AUTO) {
            pause = Math.clamp(2L * pause, 1, LONGEST_PAUSE);
            framesToSkip = pause;
        }
        return new Packed(Frames.Kind.DATA, plain);
    }

    /** The native compressor cannot read the heap, where the stream of an archive is. */
    private ByteBuffer direct(ByteBuffer plain) {
        if (plain.isDirect()) {
            return plain;
        }
        if (copy == null) {
            copy = ByteBuffer.allocateDirect(Frames.MAX_PAYLOAD);
        }
        return copy.clear().put(plain.duplicate()).flip();
    }

    private ByteBuffer compress(ByteBuffer plain) {
        if (packed == null) {
            // More than either format makes of the worst input.
            packed = ByteBuffer.allocateDirect(Frames.MAX_PAYLOAD + Frames.MAX_PAYLOAD / 64);
        }
        int room = packed.clear().capacity();
        int size = mode == WireCompression.LZ4
                ? LZ4Factory.fastestInstance()
                        .fastCompressor()
                        .compress(plain, plain.position(), plain.remaining(), packed, 0, room)
                : zstd().compressDirectByteBuffer(packed, 0, room, plain, plain.position(), plain.remaining());
        return packed.limit(size);
    }

    private ZstdCompressCtx zstd() {
        if (zstd == null) {
            zstd = new ZstdCompressCtx().setLevel(mode == WireCompression.AUTO ? 1 : 3);
        }
        return zstd;
    }

    /** Unpacks a compressed frame into a direct buffer of {@link Frames#MAX_PAYLOAD} bytes. */
    static ByteBuffer unpack(Frame.Data frame, ByteBuffer into) throws ProtocolException {
        ByteBuffer payload = frame.payload();
        long size;
        try {
            size = frame.kind() == Frames.Kind.DATA_LZ4
                    ? LZ4Factory.fastestInstance()
                            .safeDecompressor()
                            .decompress(payload, 0, payload.limit(), into, 0, into.capacity())
                    : Zstd.decompressDirectByteBuffer(into, 0, into.capacity(), payload, 0, payload.limit());
        } catch (RuntimeException _) {
            size = -1;
        }
        if (size <= 0 || size > into.capacity()) {
            throw new ProtocolException(
                    "a compressed frame that is damaged, or holds more than " + into.capacity() + " bytes");
        }
        return into.limit((int) size);
    }

    @Override
    public void close() {
        if (zstd != null) {
            zstd.close();
        }
    }
}
