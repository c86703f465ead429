package io.jbtrfs.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A command offers only the next steps that its user can take. */
@KernelTest
class AdviceTest {
    @Test
    void anOptionIsNamedAsTheCommandTakesIt(Lab lab) throws IOException {
        Path snapshots = lab.btrfs().directory("snapshots");
        Program.inProcess("replicate", "--ssh-command", "/nonexistent/ssh", snapshots, "ssh://127.0.0.1/backup")
                .run()
                .assertError("; install ssh, or name another program with --ssh-command");

        Path config =
                Files.writeString(lab.file("jobs.toml"), """
                state-file = "%s"
                lock-file = "%s"
                [[job]]
                name = "home"
                snapshots = "%s"
                ssh-command = "/nonexistent/ssh"
                [[job.target]]
                location = "ssh://127.0.0.1/backup"
                """.formatted(lab.file("state"), lab.file("lock"), snapshots));
        assertThat(Program.inProcess("run", "-c", config).run().err())
                .contains("; install ssh, or name another program with 'ssh-command' in the job")
                .doesNotContain("--ssh-command");
    }

    @Test
    void aRestoreWithoutRootCanFollowItsAdvice(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().write("of root", Data.noise(1, 10));
        history.snapshot();
        Path archive = lab.directory();
        Program.inProcess("replicate", history.directory(), "archive:" + archive)
                .check();
        Path stream = lab.file("stream");
        Program.inProcess("send", "-f", stream, history.snap(1)).check();
        Path target = lab.directory();
        Program.of("chown", "-R", Program.NOBODY, archive, stream, target).check();

        Program.jbtrfs("receive", "--plain", "-f", stream, target)
                .unprivileged()
                .run()
                .assertError("; run as root, or give --no-owner");
        Program.jbtrfs("replicate", "--plain", "archive:" + archive, target)
                .unprivileged()
                .run()
                .assertError("; run as root, or give --no-owner");
        Program.jbtrfs("replicate", "--plain", "--no-owner", "archive:" + archive, target)
                .unprivileged()
                .check();
        assertThat(target.resolve("snap.1/of root")).hasBinaryContent(Data.noise(1, 10));
    }
}
