package io.jbtrfs.it.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.endpoint.Transfer;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The commands on an encrypted chain of three in a directory. */
@KernelTest
class ArchiveCommandsTest {
    private static Mount disk;
    private static History history;
    private static AgeKey key;
    private static AgeKey spare;
    private static Path original;

    private Path vault;
    private String archive;
    private Path target;

    @BeforeAll
    static void archiveAHistory(Lab lab) throws IOException {
        disk = lab.btrfs("compress=zstd");
        history = History.random(disk.directory("source"), 4, 1, 40);
        for (int i = 2; i <= 3; i++) {
            history.live().write("noise" + i, Data.noise(i, 600_000));
            history.live().write("prose" + i, Data.prose(i, 300_000));
            history.snapshot();
        }
        key = AgeKey.create(lab);
        spare = AgeKey.create(lab);
        original = lab.directory();
        archiveInto(original).check();
    }

    private static Program archiveInto(Path directory) {
        return Program.inProcess(
                List.of("replicate", history.directory(), "archive:" + directory),
                List.of("--recipient", key.recipient(), "--recipient", spare.recipient()));
    }

    @BeforeEach
    void copyTheArchive(Lab lab) throws IOException {
        vault = lab.directory();
        archive = "archive:" + vault;
        Program.of("cp", "-a", original + "/.", vault).check();
        target = Files.createTempDirectory(disk.path(), "target");
    }

    private Program restore(String below, Object into, Object... options) {
        return Program.inProcess("replicate", archive + below, into, "--identity", key.file(), List.of(options));
    }

    @Test
    void stockToolsRestoreAChainAsTheManualSays() throws IOException {
        String manual = Files.readString(Project.root().resolve("docs/archives.md"));
        String script = manual.split("```sh\n", -1)[1].split("```", -1)[0];
        Program.shell(
                        vault,
                        script.replace("/vault/", "").replace("vault.key", "$1").replace("/mnt", "$2"),
                        spare.file(),
                        target)
                .check();

        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, target.resolve(snapshot.getFileName()));
        }
        String sum = Program.of("sha256sum", vault.resolve("snap.2.btrfs.zst.age"))
                .check()
                .out();
        assertThat(vault.resolve("snap.2.json"))
                .content()
                .contains(sum.substring(0, 64), Btrfs.uuid(history.snap(1)).toString());
    }

    @Test
    void replaysOnlyTheLinksThatTheTargetLacks() throws IOException {
        restore("/snap.2", target).check();
        assertThat(Trees.names(target)).containsExactly("snap.1", "snap.2");

        Program.shell(vault, "rm snap.[12].*").check();
        restore("/snap.3", target).check();
        Btrfs.assertReplica(history.snap(3), target.resolve("snap.3"));
    }

    @Test
    void restoresIntoPlainDirectoriesAndImages(Lab lab) throws IOException {
        Path plain = lab.ext4().directory("restored");
        restore("/snap.2", plain, "--plain").check();
        restore("/snap.3", plain, "--plain").check();
        assertThat(plain.resolve("snap.3/noise2"))
                .hasSameBinaryContentAs(history.snap(3).resolve("noise2"));
        assertThat(Trees.names(plain.resolve("snap.3"))).isEqualTo(Trees.names(history.snap(3)));

        Path image = lab.btrfsImage(256 * Lab.MIB);
        restore("/snap.3", image).check();
        Btrfs.assertReplica(history.snap(3), lab.mount(image).path().resolve("snap.3"));
    }

    @Test
    void listsAndVerifiesWithoutAKey() throws IOException {
        assertThat(Program.inProcess("list", archive).check().out()).containsPattern("snap.3 +encrypted .* snap.2\n");
        assertThat(Program.inProcess("list", "-v", archive).check().out())
                .contains(Btrfs.uuid(history.snap(3)).toString());
        assertThat(Program.inProcess("verify", archive).check().out().lines())
                .hasSize(3)
                .allMatch(line -> line.contains("intact") && line.endsWith("not decrypted"));
        assertThat(Program.inProcess("verify", archive + "/snap.2", "--identity", key.file(), "--format", "json")
                        .check()
                        .out())
                .contains("\"intact\" : true", "\"stream_checked\" : true", "snap.1")
                .doesNotContain("snap.3");
    }

    @Test
    void aWrongKeyRestoresNothing(Lab lab) throws IOException {
        Path wrong = AgeKey.create(lab).file();
        Program.inProcess("replicate", archive, target, "--identity", wrong)
                .run()
                .assertError("no key in", wrong);
        Program.inProcess("replicate", archive, target).run().assertError("is encrypted", "--identity");
        Program.inProcess("verify", archive + "/snap.1", "--identity", wrong)
                .run()
                .assertError("no key in");
        assertThat(Trees.names(target)).isEmpty();

        Path both = Files.writeString(lab.file("keys"), Files.readString(wrong) + Files.readString(spare.file()));
        Program.inProcess("verify", archive, "--identity", both).check();
    }

    @Test
    void aSecretKeyGivenAsRecipientIsNotShown() throws IOException {
        String secret = Files.readAllLines(key.file()).getLast();
        var outcome = Program.inProcess("replicate", history.directory(), archive, "--recipient", secret)
                .run();
        outcome.assertExit(2);
        assertThat(outcome.err()).contains("is a public key").doesNotContain(secret);
    }

    @Test
    void damageIsNamedWithWhatItCostsAndIsNotRestored() throws IOException {
        Path file = vault.resolve("snap.2.btrfs.zst.age");
        byte[] sound = Files.readAllBytes(file);
        for (int at : new int[] {30, sound.length / 2, sound.length - 1}) {
            byte[] bytes = sound.clone();
            bytes[at] ^= 1;
            Files.write(file, bytes);
            Program.inProcess("verify", archive).run().assertError(file.getFileName(), "costs 'snap.2', 'snap.3'");
            // Damage to the key in the header looks like another key, which ends the restore.
            restore("", target).run().assertErrors(at == 30 ? 1 : 2, file.toString());
            assertThat(Trees.names(target)).containsExactly("snap.1");
        }
    }

    @Test
    void damageThatVerifyFoundIsNotBuiltOnAndIsTriedLast() throws IOException {
        Program.shell(vault, "rm snap.3.*").check();
        Path file = vault.resolve("snap.1.btrfs.zst.age");
        byte[] sound = Files.readAllBytes(file);
        Files.write(file, new byte[sound.length]);
        Program.inProcess("verify", archive).run().assertError("costs 'snap.1', 'snap.2'");
        assertThat(Program.inProcess("list", archive).check().out()).containsPattern("snap.2 +broken");

        var next = Program.inProcess("replicate", history.snap(3), archive, "--recipient", key.recipient())
                .check();
        assertThat(next.out() + next.err()).contains("the chain before it is broken");
        restore("", target).run().assertErrors(2, "is not restored", file.toString());
        assertThat(Trees.names(target)).containsExactly("snap.3");

        Files.write(file, sound);
        restore("", target).check();
        Btrfs.assertReplica(history.snap(2), target.resolve("snap.2"));
    }

    @Test
    void whatWasNotCheckedFailsWithoutAdviceToDelete() throws IOException {
        Path manifest = vault.resolve("snap.2.json");
        Files.writeString(manifest, Files.readString(manifest).replace("\"version\" : 1", "\"version\" : 2"));
        var verified = Program.inProcess("verify", archive, "--format", "json").run();
        verified.assertExit(1);
        assertThat(verified.out()).contains("\"intact\" : false", "\"faults\" : [ ]", "\"not_checked\" : [ {");
        assertThat(verified.err())
                .contains("'snap.2' was not checked", "'snap.3' was not checked")
                .doesNotContain("costs");
        var archived = archiveInto(vault).run();
        archived.assertExit(1);
        assertThat(archived.err()).contains("needs a newer jbtrfs").doesNotContain("delete");
        assertThat(Program.inProcess("list", archive).check().out()).containsPattern("snap.3 +unreadable");
    }

    @Test
    void aWellFormedFileWithTheWrongChecksumIsNotPublished(Lab lab) throws IOException {
        Path again = lab.directory();
        archiveInto(again).check();
        String file = "snap.1.btrfs.zst.age";
        Files.copy(again.resolve(file), vault.resolve(file), StandardCopyOption.REPLACE_EXISTING);

        restore("/snap.1", target).run().assertError(file, "SHA-256");
        assertThat(Trees.names(target)).isEmpty();
    }

    @Test
    void aBrokenChainRestoresNothingAndIsNotBuiltOn() throws IOException {
        Map<String, String> breaks = Map.of(
                "truncate -s -1 snap.2.btrfs.zst.age", "should have",
                "rm snap.2.btrfs.zst.age", "'snap.2.btrfs.zst.age' is missing",
                "rm snap.2.json", "is missing from the archive");
        for (var entry : breaks.entrySet()) {
            Program.shell(vault, "cp -a $1/. . && " + entry.getKey(), original).check();
            restore("/snap.3", target).run().assertError(entry.getValue());
            Program.inProcess("verify", archive).run().assertError(entry.getValue(), "'snap.3'");
            assertThat(Trees.names(target)).isEmpty();
        }
        Program.shell(vault, "cp -a $1/. . && rm snap.3.* snap.2.btrfs.zst.age", original)
                .check();
        archiveInto(vault).run().assertError("'snap.2' cannot be restored");
        restore("/snap.3", target).check();
        assertThat(Trees.names(target)).containsExactly("snap.1", "snap.3");
    }

    @Test
    void newRecipientsStartANewChain(Lab lab) throws IOException {
        AgeKey next = AgeKey.create(lab);
        Program.shell(vault, "rm snap.3.*").check();
        Program.inProcess("replicate", history.directory(), archive, "--recipient", next.recipient())
                .check();
        var verified =
                Program.inProcess("verify", archive, "--identity", next.file()).check();
        assertThat(verified.out().lines())
                .map(line -> line.endsWith("not decrypted"))
                .containsExactly(true, true, false);
        assertThat(verified.err()).contains("WARNING: no key in");

        Program.inProcess("replicate", archive + "/snap.3", target, "--identity", next.file())
                .check();
        assertThat(Trees.names(target)).containsExactly("snap.3");
    }

    @Test
    void aFullDiskLeavesTheArchiveAsItWas(Lab lab) throws IOException {
        Path small = lab.tmpfs(Files.size(original.resolve("snap.1.btrfs.zst.age")) + 100_000)
                .path();
        archiveInto(small).run().assertError("snap.2.btrfs.zst.age", "No space left");
        try (Endpoint full = EndpointFactory.open(
                        new Location.Archive(HostPath.of(small.toString())),
                        ConnectOptions.DEFAULT.withArchive(
                                new ArchiveOptions(List.of(key.recipient()), null, null, null)));
                Endpoint source = Transfer.local(history.directory())) {
            assertThatThrownBy(() -> Transfer.replicate(source, full)).matches(Causes::isNoSpace);
        }
        assertThat(Trees.names(small)).containsExactly("snap.1.btrfs.zst.age", "snap.1.json");
    }

    @Test
    void aForgottenRecipientStoresNothingInTheClear() throws IOException {
        Program.shell(vault, "rm snap.3.*").check();
        List<String> before = Trees.names(vault);
        var outcome =
                Program.inProcess("replicate", history.directory(), archive).run();
        outcome.assertExit(2);
        assertThat(outcome.err()).contains("holds encrypted snapshots");
        assertThat(Trees.names(vault)).isEqualTo(before);
    }
}
