package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Gate;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What happens to the source before and during a send. */
class DisturbedSendTest extends Transfers {
    /** More than the sender reads ahead, and with clones at the end, whose sources were read at the start. */
    private Path bulkySnapshot() throws IOException {
        for (int i = 0; i < 48; i++) {
            live.write("file " + i, i % 4 == 0 ? Data.prose(i, MIB) : Data.noise(i % 24, 2 * MIB));
        }
        for (int i = 0; i < 48; i += 5) {
            live.reflink("file " + i, "late copy " + i);
        }
        return history.snapshot();
    }

    private Outcome sendWhile(Editor.Action<Path> disturbance, Path snapshot, Object... options) throws IOException {
        Gate gate = new Gate(lab, MIB);
        try (Running running = Program.inProcess("send", "--compressed-data", options, snapshot)
                .pipe(gate.stage())
                .pipe(Program.inProcess("receive", target))
                .start()) {
            gate.awaitReached();
            disturbance.apply(snapshot);
            gate.open();
            return running.finish();
        }
    }

    @Test
    void aBalanceAndOtherSnapshotsDoNoHarm() throws IOException {
        live.write("old", Data.noise(99, MIB));
        Path parent = history.snapshot();
        transfer(parent);
        live.remove("old");
        Path snapshot = bulkySnapshot();
        sendWhile(
                        sent -> {
                            Btrfs.snapshot(sent, source.path().resolve("another"));
                            Btrfs.balance(sent);
                            live.write("newcomer", Data.noise(100, 8 * MIB));
                            history.snapshot();
                        },
                        snapshot,
                        "-p",
                        parent)
                .assertSuccess();
        Btrfs.assertReplica(snapshot, replica(snapshot));
    }

    @Test
    void defragmentingAndDeduplicatingDoNoHarm() throws IOException {
        Path snapshot = bulkySnapshot();
        sendWhile(
                        sent -> {
                            Editor frozen = new Editor(sent);
                            assertThat(live.dedupe(frozen, "file 1", 0, 2 * MIB, "file 25"))
                                    .isTrue();
                            assertThat(frozen.dedupe(frozen, "file 2", 0, 2 * MIB, "file 26"))
                                    .as("the pin refuses it")
                                    .isFalse();
                            Program.btrfs("filesystem", "defragment", "-r", "-f", "-t", "64M", live.top())
                                    .check();
                        },
                        snapshot)
                .assertSuccess();
        Btrfs.assertReplica(snapshot, replica(snapshot));
    }

    @Test
    void theSnapshotsArePinnedUntilTheEnd() throws IOException {
        Path parent = history.snapshot();
        Path cloneSource = history.snapshot();
        transfer(parent);
        Path snapshot = bulkySnapshot();
        List<Path> pinned = List.of(snapshot, parent, cloneSource);
        sendWhile(
                        _ -> {
                            for (Path path : pinned) {
                                Program.btrfs("subvolume", "delete", path).run().assertExit(1);
                                assertThatThrownBy(() -> Btrfs.setReadOnly(path, false))
                                        .hasMessageContaining("not permitted");
                            }
                        },
                        snapshot,
                        "-p",
                        parent,
                        "-c",
                        cloneSource)
                .assertSuccess();

        Btrfs.assertReplica(snapshot, replica(snapshot));
        Program.btrfs("subvolume", "delete", pinned).check();
    }

    @Test
    void dataThatIsStillDirtyIsSent() throws IOException {
        live.write("fresh", Data.noise(1, MIB));
        live.write("tiny", "not even inline yet");
        Btrfs.setReadOnly(live.top(), true);
        transfer(live.top());
    }

    @Test
    void aReaderThatLeavesEndsTheSend() throws IOException {
        Path snapshot = bulkySnapshot();
        Program.jbtrfs("send", snapshot)
                .pipe(Program.of("head", "-c", 100))
                .run()
                .assertError("pipe");
        Btrfs.delete(snapshot);
    }
}
