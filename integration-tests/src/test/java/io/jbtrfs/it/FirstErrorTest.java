package io.jbtrfs.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The error that a user sees is the one that came first, whatever fails in its wake. */
@KernelTest
class FirstErrorTest {
    /** Files can be created in it, but neither filled nor removed. */
    private static Path fullAndAppendOnly(Lab lab) throws IOException {
        Path directory = lab.tmpfs(4096).path();
        Program.shell(directory, "echo full > ballast; chown $1 .; chattr +a .", Program.NOBODY)
                .check();
        return directory;
    }

    @Test
    void aFileThatCannotBeWrittenOrRemoved(Lab lab) throws IOException {
        Path directory = fullAndAppendOnly(lab);
        History history = new History(lab.btrfs().path());
        Path jobs = Files.writeString(lab.file("jobs"), """
                state-file = "%s/state"
                [[job]]
                name = "job"
                snapshots = "%s"
                """.formatted(directory, history.directory()));

        Program.inProcess("image", "create", directory.resolve("image"), "64M")
                .run()
                .assertError("No space");
        Program.inProcess("replicate", history.snapshot(), "archive:" + directory)
                .run()
                .assertError("No space");
        assertThat(Program.inProcess("run", "-c", jobs).run().errorLine()).contains("state", "No space");
    }

    @Test
    void aRecordOfAScrubThatCannotBeWrittenOrRemoved(Lab lab) throws IOException {
        Path state = lab.directory();
        Files.createSymbolicLink(state.resolve("jbtrfs"), fullAndAppendOnly(lab));

        Outcome scrub = Program.jbtrfs("scrub", "start", "-r", lab.btrfsImage(128 * Lab.MIB))
                .unprivileged()
                .env("XDG_STATE_HOME", state)
                .run();

        assertThat(scrub.err()).contains("cannot record the scrub", "No space");
    }

    @ParameterizedTest
    @ValueSource(strings = {"text", "json"})
    void aDamagedStreamWhoseDumpCannotBePrinted(String format, Lab lab) throws IOException {
        byte[] whole = Files.readAllBytes(Streams.full(lab, 1, "snap"));
        Path cut = Files.write(lab.file("cut"), Arrays.copyOf(whole, whole.length - 1));

        Program.inProcess("receive", "--dump", "--format", format, "-f", cut)
                .output(fullAndAppendOnly(lab).resolve("dump"))
                .run()
                .assertError("EOF");
    }

    @Test
    void theFarEndOfSshDiesWithLastWords(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().write("file", Data.noise(1, 1 << 20));
        Sshd sshd = lab.sshd();
        String remote = "jbtrfs serve --stdio --root / --access full 2> /dev/null | dd bs=1 count=9999 status=none;"
                + " echo 'ERROR: out of memory' >&2; exit 1";

        Program.inProcess(
                        List.of(
                                "replicate",
                                "--retries",
                                0,
                                "--ssh-command",
                                sshd.clientBin().resolve("ssh")),
                        List.of(
                                "--remote-command",
                                remote,
                                sshd.location(history.snapshot()),
                                lab.btrfs().path()))
                .run()
                .assertError("lost the connection", "out of memory");
    }
}
