package io.jbtrfs.linux;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoopDeviceTest {
    @TempDir
    Path home;

    @Test
    void devicesOverlapWhereTheyShowTheSameBytesOfAFile() throws IOException {
        Files.createLink(home.resolve("link"), Files.createFile(home.resolve("image")));
        Files.createFile(home.resolve("other"));
        LoopDevice first = attach("loop0", "image", 0, 8);

        assertThat(first.end()).isEqualTo(4096);
        assertThat(first.overlaps(attach("loop1", "link", 4095, 8))).isTrue();
        assertThat(first.overlaps(attach("loop2", "image", 4096, 8))).isFalse();
        assertThat(first.overlaps(attach("loop3", "other", 0, 8))).isFalse();
        assertThat(first.overlaps(first)).isFalse();
    }

    @Test
    void aDeletedFileIsKnownByItsPath() throws IOException {
        LoopDevice first = attach("loop0", "image (deleted)", 0, 8);

        assertThat(first.stat()).isNull();
        assertThat(first.overlaps(attach("loop1", "image (deleted)", 0, 8))).isTrue();
        assertThat(first.overlaps(attach("loop2", "other (deleted)", 0, 8))).isFalse();
    }

    @Test
    void aDiskIsNoLoopDevice() throws IOException {
        assertThat(LoopDevice.at(Files.createDirectory(home.resolve("sda")))).isEmpty();
    }

    private LoopDevice attach(String name, String file, long offset, long sectors) throws IOException {
        Path loop = Files.createDirectories(home.resolve(name + "/loop"));
        Files.writeString(loop.resolve("backing_file"), home.resolve(file) + "\n");
        Files.writeString(loop.resolve("offset"), offset + "\n");
        Files.writeString(loop.resolveSibling("size"), sectors + "\n");
        return LoopDevice.at(home.resolve(name)).orElseThrow();
    }
}
