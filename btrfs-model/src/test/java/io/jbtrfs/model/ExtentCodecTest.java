package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdCompressCtx;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExtentCodecTest {
    private static final int MAX = Encoding.MAX_EXTENT_SIZE;

    private final ExtentCodec codec = new ExtentCodec();

    @AfterEach
    void close() {
        codec.close();
    }

    @ParameterizedTest
    @EnumSource
    void decodesPaddedAndInlineExtentsFromAnyBuffer(Encoding encoding) throws Exception {
        for (int size : new int[] {1, 100, 4095, 4096, 4097, 70_000, MAX}) {
            byte[] plain = Extents.plain(size, size);
            byte[] inline = Extents.compress(encoding, plain);
            for (byte[] stored : List.of(inline, Extents.padded(inline, Math.max(4096, encoding.lzoSectorSize())))) {
                ByteBuffer heap =
                        ByteBuffer.allocate(stored.length + 3).put(3, stored).position(3);
                ByteBuffer direct = ByteBuffer.allocateDirect(stored.length + 3)
                        .put(3, stored)
                        .position(3);
                for (ByteBuffer in : List.of(heap, direct, heap.asReadOnlyBuffer(), direct.asReadOnlyBuffer())) {
                    assertThat(codec.decode(encoding, in, size)).isEqualTo(ByteBuffer.wrap(plain));
                    assertThat(in.position()).isEqualTo(3);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void cutsLongOutputAndFillsShortOutputWithZeros(Encoding encoding) throws Exception {
        decode(encoding, Extents.compress(encoding, Extents.plain(MAX, 1)), MAX);
        byte[] plain = Extents.plain(10_000, 2);
        byte[] stored = Extents.compress(encoding, plain);
        for (int size : new int[] {MAX, 10_001, 9999, 1, 0}) {
            assertThat(decode(encoding, stored, size)).isEqualTo(Arrays.copyOf(plain, size));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"ZLIB", "LZO_4K"})
    void stopsInsideABomb(Encoding encoding) throws Exception {
        assertThat(decode(encoding, Extents.compress(encoding, new byte[8 << 20]), MAX))
                .isEqualTo(new byte[MAX]);
    }

    @ParameterizedTest
    @EnumSource
    void refusesCutDataNoiseAndOversizeThenWorksAgain(Encoding encoding) throws Exception {
        byte[] plain = Extents.plain(20_000, 3);
        byte[] stored = Extents.compress(encoding, plain);
        for (byte[] bad : List.of(
                Arrays.copyOf(stored, stored.length / 2),
                new byte[0],
                new byte[4096],
                plain,
                Arrays.copyOf(stored, MAX + 1))) {
            assertThatThrownBy(() -> decode(encoding, bad, plain.length)).isInstanceOf(DamagedException.class);
        }
        assertThatThrownBy(() -> decode(encoding, stored, MAX + 1)).hasMessageContaining("limit is 131072");
        assertThatThrownBy(() -> decode(encoding, stored, -1)).isInstanceOf(DamagedException.class);
        assertThat(decode(encoding, stored, plain.length)).isEqualTo(plain);
    }

    @Test
    void checksZlibsOwnChecksumEvenAfterAFullExtent() {
        byte[] stored = Extents.compress(Encoding.ZLIB, Extents.plain(MAX, 4));
        stored[stored.length - 1] ^= 1;
        assertThatThrownBy(() -> decode(Encoding.ZLIB, stored, MAX)).hasMessageContaining("incorrect data check");
    }

    @Test
    void acceptsZstdWindowsOnlyUpToTheKernels() throws Exception {
        byte[] plain = Arrays.copyOf(Extents.plain(MAX, 5), 3 * MAX);
        try (ZstdCompressCtx zstd = new ZstdCompressCtx().setContentSize(false)) {
            assertThat(decode(Encoding.ZSTD, zstd.setWindowLog(17).compress(plain), MAX))
                    .isEqualTo(Arrays.copyOf(plain, MAX));
            byte[] wide = zstd.setWindowLog(18).compress(plain);
            assertThatThrownBy(() -> decode(Encoding.ZSTD, wide, MAX)).hasMessageContaining("window above 128 KiB");
            byte[] singleSegment = zstd.setContentSize(true).compress(Arrays.copyOf(plain, MAX + 1));
            assertThatThrownBy(() -> decode(Encoding.ZSTD, singleSegment, MAX)).hasMessageContaining("window above");
        }
    }

    @Test
    void findsTheNextLzoSegmentWhereverTheLastOneEndsInItsSector() throws Exception {
        for (int literals = 4060; literals <= 4075; literals++) {
            byte[] first = Extents.plain(literals, literals);
            ByteBuffer block = ByteBuffer.allocate(5000).put(new byte[1 + (literals - 19) / 255]);
            block.put((byte) ((literals - 19) % 255 + 1)).put(first).put(hex("110000"));
            byte[] stored = Extents.lzoFrame(4096, List.of(Extents.bytesOf(block.flip()), hex("1258110000")));
            assertThat(decode(Encoding.LZO_4K, stored, literals + 1))
                    .startsWith(first)
                    .endsWith('X');
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1258 4400 110000, refers to bytes before its start",
        "1558585858 0000 110000, refers to bytes before its start",
        "1258 110400 110000, refers to bytes before its start",
        "ff58 110000, breaks off",
        "1258, breaks off",
        "0000000000, breaks off",
        "1258 110000 1258110000, goes on after its end mark",
        "1258 120000, wrong end mark",
        "1258 20 00000000000000000000000000000000 01 0000 110000, more than a sector"
    })
    void refusesLzoBlocksThatLeaveTheirBounds(String block, String cause) {
        byte[] stored = Extents.lzoFrame(4096, List.of(hex(block)));
        assertThatThrownBy(() -> decode(Encoding.LZO_4K, stored, 4096))
                .isInstanceOf(DamagedException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void refusesAnLzoExtentWithASectorTooMany() {
        byte[] stored = Arrays.copyOf(Extents.compress(Encoding.LZO_4K, new byte[20_000]), 4097);
        assertThatThrownBy(() -> decode(Encoding.LZO_4K, stored, 20_000)).hasMessageContaining("but has 4097");
    }

    @Test
    void compressesOnlyWhatSavesASector() throws Exception {
        byte[] plain = Extents.plain(MAX, 6);
        ByteBuffer in = ByteBuffer.wrap(plain).asReadOnlyBuffer();
        assertThat(codec.decode(Encoding.ZSTD, codec.compressZstd(in, 4096).orElseThrow(), MAX))
                .isEqualTo(in);
        assertThat(in.position()).isZero();

        byte[] mostlyNoise = new byte[8192];
        new Random(7).nextBytes(mostlyNoise);
        assertThat(codec.compressZstd(ByteBuffer.wrap(mostlyNoise), 1)).isEmpty();
        Arrays.fill(mostlyNoise, 0, 1000, (byte) 0);
        assertThat(codec.compressZstd(ByteBuffer.wrap(mostlyNoise), 1)).isPresent();
        assertThat(codec.compressZstd(ByteBuffer.wrap(mostlyNoise), 4096)).isEmpty();
        assertThat(codec.compressZstd(ByteBuffer.allocate(4096), 4096)).isEmpty();
        assertThat(codec.compressZstd(ByteBuffer.allocate(4097), 4096)).isPresent();
        assertThat(codec.compressZstd(ByteBuffer.allocate(0), 1)).isEmpty();
    }

    @Test
    void fuzzTargetsPassOnTheirSeedsAndOnDamagedCopies() throws Exception {
        Random random = new Random(8);
        for (DecoderFuzzing target : List.of(ZlibFuzzer.FUZZING, ZstdFuzzer.FUZZING, LzoFuzzer.FUZZING)) {
            for (byte[] input : target.seeds()) {
                for (int round = 0; round < 20; round++) {
                    target.test(input);
                    input[random.nextInt(input.length)] = (byte) random.nextInt();
                }
            }
        }
    }

    private byte[] decode(Encoding encoding, byte[] stored, int size) throws DamagedException {
        return Extents.bytesOf(codec.decode(encoding, ByteBuffer.wrap(stored), size));
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}
