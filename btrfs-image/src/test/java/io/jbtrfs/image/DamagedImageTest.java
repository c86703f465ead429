package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class DamagedImageTest {
    @Test
    void damageBehindValidChecksumsGivesAResultOrAnError() {
        assertThat(ImageFuzzer.survives(new byte[] {1})).as("without damage").isTrue();
        long first = Long.getLong("jbtrfs.seed", 1);
        int count = Boolean.getBoolean("jbtrfs.soak") ? 30_000 : 600;
        int noticed = 0;
        for (long seed = first; seed < first + count; seed++) {
            try {
                noticed += ImageFuzzer.survives(ImageFuzzer.randomInput(new Random(seed * 0x9E37_79B9L))) ? 0 : 1;
            } catch (RuntimeException | Error e) {
                throw new AssertionError("seed " + seed, e);
            }
        }
        assertThat(noticed).isBetween(count / 10, count * 9 / 10);
    }

    /** Found by fuzzing. In the chunk tree's leaf, these bytes move a stripe a terabyte past the end of the device. */
    @Test
    void nothingIsWrittenOutsideTheDevice() {
        int noticed = 0;
        for (int block = 0; block < 64; block++) {
            noticed += ImageFuzzer.survives(new byte[] {1, (byte) block, (byte) 0xf9, 0x0e, 0x11, 0x7f, -1}) ? 0 : 1;
        }
        assertThat(noticed).isPositive();
    }

    @Test
    void aFlippedBitIsNeverPassedOn() throws IOException {
        MemoryDevice sound = MemoryDevice.formatted(64 << 20);
        Chain chain = new Chain(2);
        try (Image image = sound.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            chain.receive(volume, Name.of("a"), null, 60);
        }
        MemoryDevice probe = sound.copy();
        verify(probe, chain);
        Random random = new Random(2);
        int healed = 0;
        List<String> errors = new ArrayList<>();
        for (long page : probe.pagesRead()) {
            MemoryDevice device = sound.copy();
            byte[] contents = device.pages().get(page).clone();
            contents[random.nextInt(100, contents.length)] ^= 4;
            device.pages().put(page, contents);
            try {
                verify(device, chain);
                healed++;
            } catch (DamagedException e) {
                errors.add(e.getMessage());
            }
        }
        // Tree blocks have a second copy, and data has none.
        assertThat(healed).isGreaterThan(10);
        assertThat(errors.getFirst()).contains("superblock");
        assertThat(errors.subList(1, errors.size()))
                .isNotEmpty()
                .allMatch(error -> error.startsWith("cannot read 'memory.img/a/file "));
    }

    private static void verify(MemoryDevice device, Chain chain) throws IOException {
        try (Image image = device.open(ImageOptions.READ, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            assertThat(chain.verify(volume)).hasSize(1);
        }
    }
}
