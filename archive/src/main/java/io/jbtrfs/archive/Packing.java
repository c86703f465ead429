package io.jbtrfs.archive;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4FrameInputStream;
import net.jpountz.xxhash.XXHashFactory;

/** How a stored stream is compressed. We write zstd, and btrbk any of them. */
enum Packing {
    NONE(""),
    ZSTD(".zst"),
    GZIP(".gz"),
    LZ4(".lz4");

    private static final int LARGEST_WINDOW_LOG = 31;

    private final String ending;

    Packing(String ending) {
        this.ending = ending;
    }

    static Optional<Packing> ofEnding(String ending) {
        return Arrays.stream(values()).filter(one -> one.ending.equals(ending)).findFirst();
    }

    InputStream unpack(InputStream packed) throws IOException {
        return switch (this) {
            case NONE -> packed;
            case ZSTD -> new ZstdInputStreamNoFinalizer(packed).setLongMax(LARGEST_WINDOW_LOG);
            case GZIP -> new GZIPInputStream(packed, 64 * 1024);
            case LZ4 ->
                new LZ4FrameInputStream(
                        packed,
                        LZ4Factory.safeInstance().safeDecompressor(),
                        XXHashFactory.safeInstance().hash32());
        };
    }
}
