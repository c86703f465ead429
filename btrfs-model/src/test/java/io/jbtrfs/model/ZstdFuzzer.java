package io.jbtrfs.model;

import java.io.IOException;
import java.nio.file.Path;

/** Fuzzes the zstd decoder: {@code bin/fuzz zstd}. */
public final class ZstdFuzzer {
    static final DecoderFuzzing FUZZING = new DecoderFuzzing(Encoding.ZSTD);

    private ZstdFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws DamagedException {
        FUZZING.test(input);
    }

    /** Writes the seeds into a directory. */
    public static void main(String[] arguments) throws IOException {
        FUZZING.writeSeeds(Path.of(arguments[0]));
    }
}
