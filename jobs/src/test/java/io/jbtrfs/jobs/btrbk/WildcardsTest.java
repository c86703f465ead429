package io.jbtrfs.jobs.btrbk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WildcardsTest {
    @TempDir
    Path home;

    @Test
    void whatIsAbsentOrNoDirectoryMatchesNothing() throws IOException {
        Files.createFile(home.resolve("file"));
        Files.createDirectory(home.resolve("directory"));

        assertThat(Wildcards.subvolumes(HostPath.of(home + "/*/absent/*"))).isEmpty();
    }

    /** No mode stops root, but a name that is too long stops everybody. */
    @ParameterizedTest
    @ValueSource(strings = {"/*", "/*/*"})
    void whatCannotBeReadFails(String pattern) throws IOException {
        Files.createSymbolicLink(home.resolve("link"), Path.of("x".repeat(256)));

        assertThatThrownBy(() -> Wildcards.subvolumes(HostPath.of(home + pattern)))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("File name too long");
    }
}
