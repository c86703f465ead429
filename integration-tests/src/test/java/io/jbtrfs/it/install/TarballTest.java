package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.archive.S3Server;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The tarball, unpacked in an awkward place on a machine with no Java, and run through a symlink. */
@KernelTest
class TarballTest {
    private static final String HOME = "/opt/Zoë's tools";
    private static final String LINK = "/usr/local/bin/jbtrfs";
    private static final String DEMAND_THE_CACHE = "JBTRFS_JAVA_OPTIONS=-XX:AOTMode=on";

    private static Machine machine;
    private static History history;
    private static Path backup;

    @BeforeAll
    static void unpack(Lab lab) throws IOException {
        history = History.random(lab.btrfs("compress-force=zstd").path(), 1, 2, 30);
        backup = lab.btrfs().path();
        machine = new Machine(lab);
        machine.bind(history.directory(), "/pool");
        machine.bind(backup, "/backup");
        machine.bind(Packages.get().directory(), "/dist");
        machine.shell("""
                mkdir "$1"
                tar -C "$1" --strip-components 1 -xf /dist/*.tar.gz
                ln -sf "$1/bin/jbtrfs" "$2"
                """, HOME, LINK).check();
    }

    @Test
    void replicatesWithAnEmptyEnvironment() throws IOException {
        Outcome outcome =
                machine.program(LINK, "replicate", "-q", "/pool", "/backup").check();

        assertThat(outcome.err()).isEmpty();
        Btrfs.assertReplica(history.snap(2), backup.resolve("snap.2"));
    }

    /** This takes the most from the trimmed runtime: HTTP, XML, X25519 and zstd. */
    @Test
    void archivesToS3AndRestores() throws IOException {
        String script = """
                export AWS_ENDPOINT_URL=http://127.0.0.1:$1 "${@:3}"
                age-keygen -o /tmp/key 2> /dev/null
                jbtrfs replicate -q /pool/snap.1 "$2" --recipient "$(age-keygen -y /tmp/key)"
                mkdir /backup/restored
                jbtrfs replicate -q "$2" /backup/restored --identity /tmp/key
                """;
        List<String> keys =
                S3Server.ENVIRONMENT.entrySet().stream().map(Object::toString).toList();
        Outcome outcome = machine.shell(script, S3Server.get().port(), "s3://" + S3Server.BUCKET + "/tarball", keys)
                .check();

        assertThat(outcome.err()).isEmpty();
        Btrfs.assertReplica(history.snap(1), backup.resolve("restored/snap.1"));
    }

    @Test
    void usesItsCacheWhateverTheMemoryAndProcessor() throws IOException {
        String old = System.getProperty("os.arch").equals("amd64") ? " -XX:UseAVX=0" : "";
        for (String kind : List.of("", " -XX:MaxRAM=512g", " -XX:MaxRAM=256m -XX:ActiveProcessorCount=1" + old)) {
            assertThat(machine.program(DEMAND_THE_CACHE + kind, LINK, "--version")
                            .check()
                            .out())
                    .startsWith("jbtrfs ");
        }
    }

    @Test
    void runsSilentlyWithoutACacheThatDoesNotFit() throws IOException {
        String otherPointers = "JBTRFS_JAVA_OPTIONS=-XX:-UseCompressedOops";
        Outcome outcome = machine.program(otherPointers, LINK, "--version").check();
        Outcome demanded = machine.program(otherPointers + " -XX:AOTMode=on", LINK, "--version")
                .run();

        assertThat(outcome.out() + outcome.err()).matches("jbtrfs [\\d.]+\n");
        assertThat(demanded.exitCode()).isNotZero();
    }

    @Test
    void isSmallAndHoldsNothingForOtherPlatforms() throws IOException {
        assertThat(Files.size(Packages.get().file("*.tar.gz"))).isLessThan(80_000_000);
        // Bytes 18 and 19 of an ELF file name its processor.
        assertThat(machine.shell(
                                "for elf in \"$1\"/{lib/native/*,runtime/bin/java}; do od -j18 -N2 -An \"$elf\"; done | uniq",
                                HOME)
                        .check()
                        .out())
                .hasLineCount(1);
        try (Stream<Path> files = Files.list(machine.path(HOME + "/lib"))) {
            for (Path jar :
                    files.filter(file -> file.toString().endsWith(".jar")).toList()) {
                try (ZipFile zip = new ZipFile(jar.toFile())) {
                    assertThat(zip.stream().map(ZipEntry::getName))
                            .noneMatch(name -> name.matches(".*\\.(so|dll|dylib|jnilib)"));
                }
            }
        }
    }

    @Test
    void carriesTheLicencesOfItsLibraries() {
        assertThat(machine.path(HOME + "/share/doc/jbtrfs/third-party-notices.txt"))
                .content()
                .contains("jackson-core", "Apache License");
        assertThat(machine.path(HOME + "/runtime/legal/java.base/LICENSE")).isNotEmptyFile();
    }
}
