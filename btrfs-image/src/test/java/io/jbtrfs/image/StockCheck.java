package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The verdict of {@code btrfs check}, which needs no root. */
final class StockCheck {
    private StockCheck() {}

    static void assertClean(MemoryDevice device, Path scratch) throws IOException, InterruptedException {
        Optional<Path> btrfs = Stream.of("/usr/bin", "/usr/sbin", "/sbin", "/usr/local/bin")
                .map(directory -> Path.of(directory, "btrfs"))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(btrfs.isPresent() || System.getenv("CI") != null, "btrfs-progs is not installed");
        Path file = scratch.resolve("checked.img");
        device.saveAs(file);
        Process check = new ProcessBuilder(
                        btrfs.orElseThrow().toString(), "check", "--check-data-csum", file.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(check.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(check.waitFor()).as(output).isZero();
    }
}
