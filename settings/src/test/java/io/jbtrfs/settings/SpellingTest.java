package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpellingTest {
    private static final List<String> WORDS = List.of("zstd", "none", "keep", "keep-min");

    @Test
    void onlyALikelyWordIsSuggested() {
        assertThat(Spelling.nearest("ZSDT", WORDS)).contains("zstd");
        assertThat(Spelling.nearest("keepmin", WORDS)).contains("keep-min");
        assertThat(Spelling.nearest("brotli", WORDS)).isEmpty();
    }

    @Test
    void eachPartOfAPathIsCorrected(@TempDir Path home) throws IOException {
        Path meant = Files.createDirectories(home.resolve("backups/laptop"));
        Files.createFile(home.resolve("notes"));

        assertThat(Spelling.nearestPath(HostPath.of(home + "/bakcups/lapto"))).contains(HostPath.of(meant.toString()));
        assertThat(Spelling.nearestPath(HostPath.of(home + "/elsewhere/laptop")))
                .isEmpty();
        assertThat(Spelling.nearestPath(HostPath.of(home + "/note/laptop")))
                .as("below what cannot be listed")
                .isEmpty();
    }
}
