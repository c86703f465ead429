package io.jbtrfs.kernel.draft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.TreeMismatchException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RangeClonerTest {
    @TempDir
    Path home;

    private final RangeCloner cloner = new RangeCloner();

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void aCopyChangesOnlyItsRange(long seed) throws IOException {
        Random random = new Random(seed);
        byte[] data = new byte[300_000];
        random.nextBytes(data);
        byte[] old = Arrays.copyOf(data, random.nextInt(data.length));
        Files.write(home.resolve("target"), old);
        int from = random.nextInt(200_000);
        int length = random.nextInt(1, 600_000);
        int to = random.nextInt(400_000);
        try (Fd source = open("source");
                Fd target = open("target")) {
            source.writeAt(ByteBuffer.wrap(data), 150_000);
            source.truncate(800_000);
            cloner.copy(source, from, length, target, to);
        }

        byte[] expected = Arrays.copyOf(old, Math.max(old.length, to + length));
        System.arraycopy(Files.readAllBytes(home.resolve("source")), from, expected, to, length);
        assertThat(Arrays.mismatch(Files.readAllBytes(home.resolve("target")), expected))
                .as("seed %d", seed)
                .isEqualTo(-1);
    }

    @Test
    void lengthZeroIsToTheEndAndWhatCannotBeSharedIsCopied() throws IOException {
        Files.writeString(home.resolve("source"), "0123456789");
        try (Fd source = open("source");
                Fd target = open("target")) {
            cloner.cloneOrCopy(source, 7, 0, target, 1);
        }

        assertThat(Files.readString(home.resolve("target"))).isEqualTo("\0" + "789");
    }

    @Test
    void aRangeBeyondItsSourceOrOverItselfIsRefused() throws IOException {
        Files.writeString(home.resolve("file"), "0123456789");
        try (Fd file = open("file")) {
            assertThatThrownBy(() -> cloner.copy(file, 5, 6, file, 100))
                    .isInstanceOf(TreeMismatchException.class)
                    .hasMessageContaining("has 10 bytes, and needs 11");
            assertThatThrownBy(() -> cloner.copy(file, 0, 5, file, 4)).hasMessageContaining("overlaps");
            cloner.copy(file, 0, 5, file, 5);
        }

        assertThat(home.resolve("file")).hasContent("0123401234");
    }

    private Fd open(String name) throws IOException {
        return Fd.open(HostPath.of(home + "/" + name), Open.READ_WRITE | Open.CREATE);
    }
}
