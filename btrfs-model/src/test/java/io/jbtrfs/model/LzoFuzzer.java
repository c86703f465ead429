package io.jbtrfs.model;

import java.io.IOException;
import java.nio.file.Path;

/** Fuzzes the LZO decoder: {@code bin/fuzz lzo}. */
public final class LzoFuzzer {
    static final DecoderFuzzing FUZZING = new DecoderFuzzing(Encoding.LZO_4K, Encoding.LZO_16K, Encoding.LZO_64K);

    private LzoFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws DamagedException {
        FUZZING.test(input);
    }

    /** Writes the seeds into a directory. */
    public static void main(String[] arguments) throws IOException {
        FUZZING.writeSeeds(Path.of(arguments[0]));
    }
}
