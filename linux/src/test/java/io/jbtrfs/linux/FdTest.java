package io.jbtrfs.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FdTest {
    @Test
    void aLookupStaysBeneathItsDirectory(@TempDir Path home) throws Exception {
        Path outside = Files.createFile(home.resolve("outside"));
        Path top = Files.createDirectories(home.resolve("top/dir")).getParent();
        Files.createFile(top.resolve("dir/file"));
        Files.createSymbolicLink(top.resolve("up"), home);
        Files.createSymbolicLink(top.resolve("down"), Path.of("dir"));
        try (Fd directory = Fd.open(HostPath.of(top.toString()), Open.READ | Open.DIRECTORY)) {
            assertThat(directory.lookUpBeneath(Bytes.of("dir/file"))).isTrue();
            for (String path :
                    List.of("absent", "../outside", outside.toString(), "up/outside", "down/file", "dir\0")) {
                assertThat(directory.lookUpBeneath(Bytes.of(path))).as(path).isFalse();
            }
        }
    }
}
