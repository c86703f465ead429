package io.jbtrfs.model;

import java.io.IOException;
import java.nio.file.Path;

/** Fuzzes the zlib decoder: {@code bin/fuzz zlib}. */
public final class ZlibFuzzer {
    static final DecoderFuzzing FUZZING = new DecoderFuzzing(Encoding.ZLIB);

    private ZlibFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws DamagedException {
        FUZZING.test(input);
    }

    /** Writes the seeds into a directory. */
    public static void main(String[] arguments) throws IOException {
        FUZZING.writeSeeds(Path.of(arguments[0]));
    }
}
