package io.jbtrfs.it.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A location that was named by mistake, or a run that cannot work, fails with the real cause and a next step. */
@KernelTest
class CausesTest {
    private Mount disk;
    private Workspace workspace;

    @BeforeEach
    void makeASubvolume(Lab lab) throws IOException {
        disk = lab.btrfs();
        workspace = new Workspace(disk, lab.btrfs());
        Files.writeString(Files.createDirectory(workspace.home.resolve("docs")).resolve("file"), "text");
    }

    private static Outcome jbtrfs(Object... arguments) throws IOException {
        return Program.inProcess(arguments).run();
    }

    private static void assertAborts(Outcome run, String... words) {
        run.assertExit(10);
        assertThat(run.errorLine()).contains(words);
    }

    private Path snapshot() throws IOException {
        return Btrfs.snapshot(workspace.home, workspace.snapshots.resolve("s1"));
    }

    @Test
    void aSourceThatCannotHoldSnapshotsIsAnError(Lab lab) throws IOException {
        Btrfs.create(workspace.home.resolve("nested"));
        Btrfs.create(workspace.top.resolve("empty"));
        Btrfs.writableSnapshot(
                workspace.home,
                Files.createDirectories(workspace.top.resolve("timeshift/date")).resolve("@"));
        Path snapshot = snapshot();
        Btrfs.delete(workspace.home.resolve("nested"));
        jbtrfs("replicate", snapshot.resolve("nested"), workspace.nas).assertError("inside a snapshot");

        assertSourcesAreJudged(workspace.top);
        Path inImage = disk.image().resolve(disk.path().relativize(workspace.top));
        disk.close();
        assertSourcesAreJudged(inImage);
        jbtrfs("replicate", lab.btrfsImage(Lab.GIB), workspace.nas).assertSuccess();
    }

    private void assertSourcesAreJudged(Path top) throws IOException {
        jbtrfs("replicate", top.resolve("home"), workspace.nas).assertError("is a writable subvolume", "snapshot -r");
        jbtrfs("replicate", "-n", top.resolve("timeshift/date"), workspace.nas).assertError("only writable");
        jbtrfs("replicate", top.resolve("timeshift"), workspace.nas).assertError("further down");
        jbtrfs("replicate", top.resolve("snapshots/s1/docs"), workspace.nas).assertError("inside a snapshot");
        jbtrfs("replicate", top.resolve("empty"), workspace.nas).assertSuccess();
        assertThat(jbtrfs("replicate", "-q", top.resolve("home/docs"), workspace.nas)
                        .err())
                .contains("WARNING", "nothing is backed up");
    }

    @Test
    void aTargetInTheLiveSubvolumeOrOnABareMountPointIsNoticed(Lab lab) throws IOException {
        Path snapshot = snapshot();
        Path inside = Files.createDirectory(workspace.home.resolve("backup"));
        Path image = workspace.home.resolve("backup.img");
        jbtrfs("image", "create", image, "256M").assertSuccess();
        for (Object target : List.of(
                inside, image.resolve("new"), "archive:" + Files.createDirectory(workspace.home.resolve("vault")))) {
            assertThat(Program.inProcess("replicate", "-q", snapshot, target)
                            .check()
                            .err())
                    .contains("WARNING", "lies inside");
        }
        assertThat(Program.inProcess("replicate", "-q", snapshot, workspace.nas)
                        .check()
                        .err())
                .isEmpty();

        Path fstab = Files.writeString(lab.file("fstab"), "LABEL=usb " + workspace.usb + " btrfs noauto 0 0\n");
        Program.jbtrfs("replicate", snapshot, workspace.usb)
                .env("LIBMOUNT_FSTAB", fstab)
                .run()
                .assertError("mount its disk");
        assertThat(Trees.names(workspace.usb)).isEmpty();

        Files.writeString(fstab, "LABEL=old " + disk.path().getParent() + " btrfs noauto 0 0\n");
        Program.jbtrfs("replicate", snapshot, workspace.usb)
                .env("LIBMOUNT_FSTAB", fstab)
                .check();
    }

    @Test
    void anotherKindOfLocationIsNamed(Lab lab) throws IOException {
        Path snapshot = snapshot();
        jbtrfs("replicate", snapshot, "127.0.0.1:/srv/backup").assertError("'ssh://127.0.0.1/srv/backup'");
        jbtrfs("list", "me@127.0.0.1:backup").assertError("'ssh://me@127.0.0.1/ABSOLUTE/PATH'");
        jbtrfs("send", "[::1]:/s1").assertError("through ssh", "'ssh://[::1]/s1'");
        assertThat(jbtrfs("list", "home.2040-01-02T03:00").errorLine()).doesNotContain("ssh");

        Path other = lab.tmpfs(Lab.MIB).path();
        jbtrfs("replicate", snapshot, other).assertError("not on a btrfs", "image create", "archive:" + other);
        for (Path vault : List.of(other, workspace.usb)) {
            jbtrfs("replicate", snapshot, "archive:" + vault).assertSuccess();
            jbtrfs("list", vault).assertError("holds an archive", "archive:" + vault);
            jbtrfs("replicate", snapshot, vault).assertError("holds an archive");
            jbtrfs("replicate", vault, workspace.nas).assertError("holds an archive");
            for (String name : List.of("s1", "s1.btrfs.zst")) {
                jbtrfs("replicate", vault.resolve(name), workspace.nas).assertError("'archive:" + vault + "/s1'");
            }
        }
    }

    @Test
    void aRunSaysWhyItCannotTakeASnapshot() throws IOException {
        workspace.configure(Workspace.JOB.replace("$SNAPSHOTS", "$USB") + Workspace.NAS);
        assertAborts(workspace.on(0, "run"), "on another filesystem", "'snapshots'");
        assertAborts(workspace.on(0, "run", "-n"), "on another filesystem");

        workspace.configure(Workspace.JOB + Workspace.NAS);
        Program.shell(workspace.top, "chmod 755 .").check();
        Program.jbtrfs("run", "-c", workspace.config).unprivileged().run().assertError("state.lock", "as root");

        Path swapfile = workspace.home.resolve("pages");
        Program.btrfs("filesystem", "mkswapfile", "-s", "1M", swapfile).check();
        Program.of("swapon", swapfile).check();
        try (Closeable _ = () -> Program.of("swapoff", swapfile).check()) {
            assertAborts(workspace.on(0, "run"), "active swapfile", "swapoff");
        }
    }
}
