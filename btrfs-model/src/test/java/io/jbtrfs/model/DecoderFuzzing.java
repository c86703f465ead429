package io.jbtrfs.model;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * What the three decoders' fuzz targets share. An input is the decoded size (three bytes), a byte that picks the
 * encoding, and the stored bytes.
 */
final class DecoderFuzzing {
    private static final int PREFIX = 4;

    private final List<Encoding> encodings;
    private final ExtentCodec codec = new ExtentCodec();
    private final ExtentCodec other = new ExtentCodec();
    private final byte[] noise = Extents.plain(2048, 99);
    private final ByteBuffer storedNoise;

    DecoderFuzzing(Encoding... encodings) {
        this.encodings = List.of(encodings);
        this.storedNoise = ByteBuffer.wrap(Extents.compress(encodings[0], noise));
    }

    void test(byte[] input) throws DamagedException {
        if (input.length < PREFIX) {
            return;
        }
        int size = LittleEndian.i32(input, 0) & 0x3_FFFF;
        Encoding encoding = encodings.get(LittleEndian.u8(input, 3) % encodings.size());
        ByteBuffer stored = ByteBuffer.wrap(input, PREFIX, input.length - PREFIX);

        // Whatever went before, a codec decodes good data, and nothing of it shows in the next result.
        require(
                other.decode(encodings.getFirst(), storedNoise, noise.length).equals(ByteBuffer.wrap(noise)),
                "was spoilt by bad input");
        ByteBuffer result = decode(codec, encoding, stored, size);
        require(Objects.equals(result, decode(other, encoding, stored, size)), "depends on earlier input");
        require(result == null || result.remaining() == size, "gave the wrong size");

        if (input.length < 1024) {
            ByteBuffer again = codec.decode(encoding, ByteBuffer.wrap(Extents.compress(encoding, input)), input.length);
            require(again.equals(ByteBuffer.wrap(input)), "does not reverse compression");
        }
    }

    List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (int pick = 0; pick < encodings.size(); pick++) {
            for (int size : new int[] {1, 40, 700, 4096, 9000, 40_000, Encoding.MAX_EXTENT_SIZE}) {
                byte[] plain = size == Encoding.MAX_EXTENT_SIZE ? new byte[size] : Extents.plain(size, size);
                byte[] stored = Extents.compress(encodings.get(pick), plain);
                seeds.add(ByteBuffer.allocate(PREFIX + stored.length)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(size | pick << 24)
                        .put(stored)
                        .array());
            }
        }
        return seeds;
    }

    void writeSeeds(Path directory) throws IOException {
        List<byte[]> seeds = seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(directory.resolve("seed-" + i), seeds.get(i));
        }
    }

    private static ByteBuffer decode(ExtentCodec codec, Encoding encoding, ByteBuffer stored, int size) {
        try {
            return codec.decode(encoding, stored, size);
        } catch (DamagedException e) {
            require(
                    encoding.compression() != Compression.LZO || e.getCause() == null,
                    "disagrees with its own check: " + e.getMessage());
            return null;
        }
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new AssertionError("the decoder " + fault);
        }
    }
}
