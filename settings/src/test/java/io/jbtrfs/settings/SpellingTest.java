package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @ParameterizedTest
    @CsvSource({
        "send,send,0",
        "'',send,4",
        "sed,send,1",
        "sand,send,1",
        "esnd,send,1",
        "sedn,send,1",
        "esdn,send,2",
        "kitten,sitting,3",
        "ca,abc,3"
    })
    void countsSlipsTheSameBothWays(String one, String other, int slips) {
        assertThat(Spelling.distance(one, other)).isEqualTo(slips);
        assertThat(Spelling.distance(other, one)).isEqualTo(slips);
    }

    @Test
    void picksTheNearestInAnyCaseAndOfEqualsTheFirst() {
        assertThat(Spelling.nearest("RECIEVE", List.of("replace", "Receive"))).contains("Receive");
        assertThat(Spelling.nearest("lost", List.of("last", "list"))).contains("last");
    }

    @Test
    void atMostHalfOfACandidateMayBeWrong() {
        assertThat(Spelling.nearest("verxxx", List.of("verify"))).contains("verify");
        assertThat(Spelling.nearest("vexxxx", List.of("verify"))).isEmpty();
    }
}
