package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests the prune command. */
@KernelTest
class PruneTest extends WorkspaceTest {
    @BeforeEach
    void takeSnapshots() throws IOException {
        workspace.configure(JOB);
        workspace.nights(0, 3);
    }

    @Test
    void prunesAnImageOverSsh(Lab lab) throws IOException {
        Path image = lab.btrfsImage(Lab.GIB);
        Sshd sshd = lab.sshd();
        Program.inProcess("replicate", workspace.snapshots, image).check();
        assertThat(prune(image, 3, "-n", "--format", "json").out()).contains("\"delete\"", "daily, today");
        Outcome outcome =
                prune(sshd.location(image), 3, "--ssh-command", sshd.clientBin().resolve("ssh"));
        assertThat(outcome.err()).contains("Deleted 2 and kept 2");
        Btrfs.check(image);
        assertThat(Trees.names(lab.mount(image).path())).isEqualTo(names(2, 3));
    }

    @Test
    void doubtsAClockThatIsFarAheadUnlessToldToTrustIt() throws IOException {
        assertThat(prune(workspace.snapshots, 4000).err()).contains("the clock may have jumped");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(2, 3));
        prune(workspace.snapshots, 4000, "--trust-clock", "--keep-min", "no");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(3));
    }

    @Test
    void refusesToGuess() throws IOException {
        Program.inProcess("prune", workspace.snapshots).run().assertExit(2);
        Program.inProcess("prune", workspace.snapshots, "--keep", "").run().assertExit(2);
        Program.inProcess("prune", workspace.snapshots.resolve(Workspace.name(0)), "--keep", "1d")
                .run()
                .assertError("is one snapshot");
        assertThat(Trees.names(workspace.snapshots)).hasSize(4);
    }

    private static Outcome prune(Object location, int day, Object... options) throws IOException {
        return Program.inProcess(
                        "prune", location, "--keep", "1d", "--now", Workspace.START.plusDays(day), List.of(options))
                .check();
    }
}
