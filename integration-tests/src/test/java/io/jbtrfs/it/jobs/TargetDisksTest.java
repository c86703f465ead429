package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.LATEST;
import static io.jbtrfs.it.jobs.Workspace.name;
import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sectors;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests jobs whose target's disk is unmounted, full, or shared with another machine. */
@KernelTest
class TargetDisksTest {
    enum Kind {
        MOUNTED,
        SSH,
        IMAGE,
        ARCHIVE
    }

    private Mount backup;
    private Workspace workspace;

    @BeforeEach
    void makeASubvolume(Lab lab) throws IOException {
        backup = lab.btrfs();
        workspace = new Workspace(lab.btrfs(), backup);
    }

    private static String target(Object location) {
        return "[[job.target]]\nlocation = '" + location + "'\n";
    }

    private static String over(Sshd sshd, Path path) {
        return target(sshd.location(path)) + "ssh-command = '"
                + sshd.clientBin().resolve("ssh") + "'\n";
    }

    private static boolean isMounted(Path point) throws IOException {
        return Program.of("mountpoint", "-q", point).run().exitCode() == 0;
    }

    @Test
    void aRunUnmountsOnlyWhatItHasMounted(Lab lab) throws IOException {
        Path image = lab.btrfsImage(Lab.GIB);
        Path point = lab.directory();
        lab.keep(() -> Program.of("umount", "-q", point).run());
        Path fstab = Files.writeString(lab.file("fstab"), image + " " + point + " btrfs loop,noauto 0 0\n");
        workspace.configure(JOB + target(point) + "mount = true\noptional = true\n");

        runWith(fstab, 0).assertSuccess();
        assertThat(isMounted(point)).isFalse();

        Program.of("mount", "-T", fstab, point).check();
        runWith(fstab, 1).assertSuccess();
        assertThat(Trees.names(point)).isEqualTo(names(0, 1));

        Program.of("umount", point).check();
        Files.write(image, new byte[1 << 20]);
        Outcome unusable = runWith(fstab, 2);
        unusable.assertExit(10);
        assertThat(unusable.errorLine()).contains("bad superblock");

        Files.delete(image);
        Outcome unplugged = runWith(fstab, 2);
        unplugged.assertSuccess();
        assertThat(unplugged.out() + unplugged.err()).contains("away");
        assertThat(point).isEmptyDirectory();

        runWith(Files.writeString(fstab, "LABEL=jbtrfs-absent " + point + " btrfs noauto 0 0\n"), 3)
                .assertSuccess();
        Outcome notBtrfs = runWith(Files.writeString(fstab, "none " + point + " tmpfs noauto 0 0\n"), 3);
        notBtrfs.assertExit(10);
        assertThat(notBtrfs.errorLine()).contains("not on a btrfs");

        Outcome noLine = runWith(Files.writeString(fstab, ""), 3);
        noLine.assertExit(10);
        assertThat(noLine.errorLine()).contains("fstab has no mount point");
    }

    private Outcome runWith(Path fstab, int day) throws IOException {
        return Program.jbtrfs("run", "-c", workspace.config, "--now", Workspace.START.plusDays(day))
                .env("LIBMOUNT_FSTAB", fstab)
                .run();
    }

    @ParameterizedTest
    @EnumSource(names = {"MOUNTED", "SSH", "ARCHIVE"})
    void aBareMountPointGetsNothing(Kind kind, Lab lab) throws IOException {
        Path point = Files.createDirectory(workspace.top.resolve("media"));
        lab.keep(() -> Program.of("umount", "-q", point).run());
        Program.of("mount", "--bind", workspace.usb, point).check();
        workspace.configure(JOB + targetAt(kind, point, lab));
        workspace.nights(0, 0);
        Program.of("umount", point).check();

        Outcome night = workspace.night(1);

        night.assertExit(10);
        assertThat(night.errorLine()).contains("its disk is not mounted");
        assertThat(point).isEmptyDirectory();
    }

    private static String targetAt(Kind kind, Path path, Lab lab) throws IOException {
        return switch (kind) {
            case MOUNTED, IMAGE -> target(path);
            case SSH -> over(lab.sshd(), path);
            case ARCHIVE -> target("archive:" + path) + "full-every = '1d'\n";
        };
    }

    @ParameterizedTest
    @EnumSource
    void twoMachinesWithoutStatePruneOnlyTheirOwn(Kind kind, Lab lab) throws IOException {
        Path path = kind == Kind.IMAGE ? lab.btrfsImage(Lab.GIB) : workspace.nas;
        String target = targetAt(kind, path, lab);
        Workspace other = new Workspace(lab.btrfs(), backup);
        other.configure(JOB + target);
        workspace.configure(JOB + LATEST + target);
        workspace.nights(0, 0);
        other.nights(1, 1);
        workspace.nights(2, 3);
        Files.delete(workspace.state);
        // Pruning leaves a gap, over which no parent UUID leads.
        workspace.configure(JOB + LATEST + target + "keep = '1w'\n");
        workspace.nights(4, 4);
        Files.delete(workspace.state);

        workspace.configure(JOB + LATEST + target + LATEST);
        Outcome night = workspace.night(5, "-q");

        night.assertSuccess();
        assertThat(night.err()).contains("WARNING", "'" + name(1) + "' may be another machine's");
        String listed = Program.inProcess("list", kind == Kind.ARCHIVE ? "archive:" + path : path)
                .check()
                .out();
        assertThat(listed).contains(names(1, 5)).doesNotContain(names(0, 2, 3, 4));
        other.on(5, "status").assertError("may be another machine's");
    }

    @Test
    void aReplicaWithABadSectorIsRememberedAndTakesNoSoundOnesPlace(Lab lab) throws IOException {
        byte[] block = Data.noise(1, 4096);
        Files.write(workspace.home.resolve("file"), Arrays.copyOf(block, 4 * block.length));
        workspace.configure(JOB + LATEST + target(workspace.nas) + "keep = '4w'\nverify = true\n");
        workspace.nights(0, 0);
        backup.close();
        Sectors.erase(backup.image(), block);
        lab.keep(() -> Program.of("umount", "-q", backup.path()).run());
        Program.of("mount", backup.image(), backup.path()).check();

        Outcome night = workspace.night(1);
        night.assertExit(10);
        assertThat(night.errorLine()).contains("the replica '" + name(1) + "' cannot be read");
        assertThat(workspace.on(1, "status").out()).contains("DAMAGED");

        Btrfs.delete(workspace.nas.resolve(name(0)));
        Files.delete(workspace.home.resolve("file"));
        Btrfs.delete(workspace.snapshots.resolve(name(0)));
        workspace.nights(2, 3);
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(1, 2, 3));
    }

    @Test
    void damageIsAReasonForASnapshotThoughNothingHasChanged() throws IOException {
        workspace.configure(JOB + "snapshot-when = 'changed'\n" + target("archive:" + workspace.nas));
        workspace.nights(0, 0);
        Files.write(workspace.nas.resolve(name(0) + ".btrfs.zst"), new byte[1]);

        workspace.on(1, "run").assertSuccess();
        workspace.on(2, "run").assertSuccess();

        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1));
        workspace.on(2, "status").assertSuccess();
    }

    @Test
    void aManifestThatCannotBeReadIsNotTakenForAnotherMachines() throws IOException {
        workspace.configure(JOB + target("archive:" + workspace.nas) + LATEST + "full-every = '1d'\n");
        workspace.nights(0, 0);
        Path manifest = workspace.nas.resolve(name(0) + ".json");
        Files.writeString(manifest, Files.readString(manifest).replace("\"version\" : 1", "\"version\" : 2"));

        Outcome night = workspace.night(1, "-q");

        night.assertSuccess();
        assertThat(night.err())
                .contains("cannot be checked", "nothing here is pruned")
                .doesNotContain("another machine");
    }

    @Test
    void aFullTargetIsForeseenAndNamesTheBytes(Lab lab) throws IOException {
        Files.write(workspace.home.resolve("big"), Data.noise(1, 4 << 20));
        workspace.configure(JOB + target("archive:" + lab.tmpfs(Lab.MIB).path()));

        Btrfs.sync(workspace.home);
        assertThat(workspace.night(0, "-n").err())
                .contains("likely to run full", "needs about 4.0 MiB", "1.0 MiB free");

        Outcome night = workspace.night(0);
        night.assertExit(10);
        assertThat(night.errorLine()).contains("No space left", "needs about 4.0 MiB", "1.0 MiB free");
    }
}
