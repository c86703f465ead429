package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Chattr;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Replicas that are made without owners or without some xattrs. */
@KernelTest
class ExclusionsTest {
    private static final List<String> BOTH = List.of("--no-owner", "--skip-xattr", "user.drop*");

    private History history;
    private Editor live;

    @BeforeEach
    void makeSource(Lab lab) throws IOException {
        history = new History(lab.btrfs().path());
        live = history.live();
        live.mkdir("dev");
        live.chattr("dev", Chattr.NODUMP, true);
        live.special("dev/null", FileType.CHARACTER_DEVICE, new DeviceNumber(1, 3));
        live.write("file", "one");
        live.chown("file", 7, 8);
        live.setXattr("file", "user.keep", "1");
        live.setXattr("file", "user.drop", "2");
        live.setXattr("file", "trusted.note", "3");
        live.write("log", "begun");
        live.chattr("log", Chattr.APPEND, true);
        history.snapshot();
    }

    @Test
    void whatWasLeftOutIsNoDifferenceAndAllElseIs(Lab lab) throws IOException {
        live.removeXattr("file", Bytes.of("user.drop"));
        live.chown("file", 9, 10);
        live.rename("dev/null", "dev/void");
        history.snapshot();
        Path source = history.directory();
        Path mounted = lab.btrfs().path();
        for (Path target : List.of(mounted, lab.btrfsImage(256 * Lab.MIB))) {
            Program.inProcess("replicate", BOTH, source, target).check();
            Program.inProcess("verify", "--file-flags", BOTH, source, target).check();
            assertThat(differences(target))
                    .contains(
                            "snap.1/file: differs in owner, xattrs",
                            "snap.2/dev/void: differs in type",
                            "snap.2/log: differs in file flags");
            assertThat(differences(target, "--no-owner"))
                    .contains("snap.1/file: differs in xattrs", "at 1 path", "snap.2: equal");
        }

        live.setXattr("file", "user.keep", "changed");
        live.chmod("file", 0400);
        live.chattr("file", Chattr.NODUMP, true);
        Outcome other = Program.inProcess("verify", "--file-flags", BOTH, history.snapshot(), mounted.resolve("snap.2"))
                .run();
        other.assertExit(1);
        assertThat(other.out()).contains("file: differs in mode, xattrs, file flags");

        Path archive = lab.directory();
        Outcome refused = Program.inProcess("replicate", BOTH, source, "archive:" + archive)
                .run();
        refused.assertExit(2);
        assertThat(refused.errorLine()).contains("stores snapshots whole");
        assertThat(archive).isEmptyDirectory();
    }

    private String differences(Path target, String... options) throws IOException {
        Outcome outcome = Program.inProcess("verify", "--file-flags", List.of(options), history.directory(), target)
                .run();
        outcome.assertExit(1);
        return outcome.out();
    }

    @Test
    void anEditOfWhatWasLeftOutIsNoConflict(Lab lab) throws IOException {
        Path target = lab.btrfs().path();
        Program.inProcess("replicate", BOTH, history.directory(), target).check();
        edit("user.drop");
        Program.inProcess("replicate", BOTH, history.directory(), target).check();
        edit("user.keep");
        Program.inProcess("replicate", BOTH, history.directory(), target)
                .run()
                .assertError("was changed after it was copied");
    }

    private void edit(String xattr) throws IOException {
        Btrfs.setReadOnly(history.snap(1), false);
        new Editor(history.snap(1)).setXattr("file", xattr, "edited");
        Btrfs.setReadOnly(history.snap(1), true);
    }

    @Test
    void aServersAdviceReachesTheClientWhichCanFollowIt(Lab lab) throws IOException {
        Program.of("setfacl", "-m", "d:g:4:rx", live.top().resolve("dev")).check();
        history.snapshot();
        Path target = lab.btrfs("noacl").path();
        Keys client = Keys.generate(lab);
        Server server = new Server(lab, target, List.of(client.fingerprint() + " full " + target), Tuning.SHORT_LIVED);
        Program.inProcess(
                        "replicate",
                        "--no-owner",
                        server.optionsFor(client),
                        history.directory(),
                        server.location(target))
                .run()
                .assertError("says: ", "; give --skip-xattr to leave out");

        String job = """
                state-file = "%s"
                [[job]]
                name = "home"
                snapshots = "%s"
                no-owner = true
                verify = true
                [[job.target]]
                location = "%s"
                key = "%s"
                server-key = "%s"
                """.formatted(
                        lab.file("state"),
                        history.directory(),
                        server.location(target),
                        client.file(),
                        server.key.fingerprint());
        Path config = Files.writeString(lab.file("jobs.toml"), job);
        assertThat(Program.inProcess("run", "-c", config).run().errorLine()).contains("; give 'skip-xattr' in the job");
        Files.writeString(config, job + "skip-xattr = 'system.posix_acl_*'\n");
        assertThat(Program.inProcess("run", "-c", config).check().out()).contains("all equal");
        assertThat(new Editor(target.resolve("snap.2")).stat("file").uid()).isZero();
    }
}
