package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each use of Bouncy Castle through the launcher, which has only the part of that jar that is shipped. */
class TrimmedLibraryTest {
    @TempDir
    Path directory;

    @Test
    void makesAKey() throws IOException {
        Path key = directory.resolve("key");
        String fingerprint = Program.jbtrfs("keygen", key).check().out();

        assertThat(Program.inProcess("keygen", "--show", key).check().out()).isEqualTo(fingerprint);
    }

    @Test
    void writesAndChecksBlake2Checksums() throws IOException {
        Path image = directory.resolve("blake2.img");
        Program.jbtrfs("image", "create", "--checksum", "blake2", image, "128M").check();

        Program.btrfs("check", image).check();
        assertThat(Program.jbtrfs("scrub", "start", image).check().out()).contains("no errors found");
    }

    /** Netty looks for the provider, and would use it if it found a part. */
    @Test
    void isSmallAndKeepsItsLicenceButNoProvider() throws IOException {
        Path build = Project.launcher().getParent().resolveSibling("build");
        Path lib = build.resolve(Files.readAllLines(build.resolve("current")).getFirst() + "/lib");
        List<Path> jars;
        try (Stream<Path> files = Files.list(lib)) {
            jars = files.filter(file -> file.getFileName().toString().startsWith("bc"))
                    .toList();
        }

        assertThat(jars).hasSize(1);
        assertThat(Files.size(jars.getFirst())).isLessThan(1_000_000);
        try (ZipFile jar = new ZipFile(jars.getFirst().toFile())) {
            assertThat(jar.stream().map(ZipEntry::getName))
                    .contains("META-INF/LICENSE.md")
                    .noneMatch(name -> name.contains("/provider/"));
        }
    }
}
