package io.jbtrfs.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostFilesTest {
    @TempDir
    Path home;

    @Test
    void namesComeInOrder() throws IOException {
        Files.createFile(home.resolve("b"));
        Files.createDirectory(home.resolve("a"));

        assertThat(HostFiles.names(path("."))).containsExactly(Name.of("a"), Name.of("b"));
        assertThat(HostFiles.names(path("a"))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"absent", "file", "file/below", "loop"})
    void whatIsNoDirectoryIsNotAnEmptyOne(String name) throws IOException {
        Files.createFile(home.resolve("file"));
        Files.createSymbolicLink(home.resolve("loop"), Path.of("loop"));

        assertThatThrownBy(() -> HostFiles.names(path(name)))
                .hasMessageContaining(name)
                .isInstanceOfSatisfying(
                        IOException.class,
                        e -> assertThat(HostFiles.leadsNowhere(e)).isTrue());
        assertThat(HostFiles.isSubvolume(path(name))).isFalse();
    }

    /** No mode stops root, but a name that is too long stops everybody. */
    @Test
    void whatCannotBeReadIsNotTakenForAbsent() {
        HostPath unreadable = path("x".repeat(256));

        assertThatThrownBy(() -> HostFiles.names(unreadable))
                .isInstanceOfSatisfying(
                        IOException.class,
                        e -> assertThat(HostFiles.leadsNowhere(e)).isFalse());
        assertThatThrownBy(() -> HostFiles.isSubvolume(unreadable)).hasMessageContaining("File name too long");
        assertThatThrownBy(() -> Sysfs.entriesOf(home.resolve("x".repeat(256)))).isInstanceOf(IOException.class);
        assertThat(HostFiles.leadsNowhere(new ErrnoException(Errno.EACCES.number())))
                .isFalse();
        assertThat(HostFiles.leadsNowhere(new ErrnoException(Errno.EIO.number())))
                .isFalse();
    }

    private HostPath path(String below) {
        return HostPath.of(home + "/" + below);
    }
}
