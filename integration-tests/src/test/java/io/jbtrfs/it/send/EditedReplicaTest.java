package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A replica that is made writable keeps its received UUID, and so does every read-only snapshot of it. */
@KernelTest
class EditedReplicaTest {
    private Lab lab;
    private Mount disk;
    private Path original;
    private final List<Path> snapshots = new ArrayList<>();

    @BeforeEach
    void restoreAndGoOnWorking(Lab lab) throws IOException {
        this.lab = lab;
        disk = lab.btrfs();
        Editor first = new Editor(Btrfs.create(disk.path().resolve("original")));
        first.write("a", Data.noise(1, 8192));
        first.write("b", Data.noise(2, 8192));
        original = first.top();
        Btrfs.setReadOnly(original, true);
        Path restored = disk.directory("restored");
        receive(Streams.send(lab, original), restored).assertSuccess();
        Editor live = new Editor(restored.resolve("original"));
        Btrfs.setReadOnly(live.top(), false);
        live.write("a", Data.noise(3, 8192));
        snapshot(live);
        live.write("b", Data.noise(4, 8192));
        snapshot(live);
        live.reflink("a", "old a");
        live.writeAt("a", 0, Data.noise(5, 8192));
        snapshot(live);
        assertThat(Btrfs.receivedUuid(snapshots.getLast())).contains(Btrfs.uuid(original));
    }

    private void snapshot(Editor live) throws IOException {
        snapshots.add(Btrfs.snapshot(live.top(), disk.path().resolve("day." + snapshots.size())));
    }

    private static Outcome receive(Path stream, Path target) throws IOException {
        return Program.inProcess("receive", "-f", stream, target).run();
    }

    @Test
    void itsSnapshotsAreSentUnderTheirOwnUuids() throws IOException {
        Path target = lab.btrfs().path();
        receive(Streams.send(lab, original), target).assertSuccess();
        List<Object> parent = List.of();
        for (Path snapshot : snapshots) {
            receive(Streams.send(lab, parent, snapshot), target).assertSuccess();
            Path replica = target.resolve(snapshot.getFileName());
            Trees.assertSame(snapshot, replica);
            assertThat(Btrfs.receivedUuid(replica)).contains(Btrfs.uuid(snapshot));
            parent = List.of("-p", snapshot);
        }
    }

    @Test
    void theOriginalDoesNotPassForOneOfThem() throws IOException {
        Path target = lab.btrfs().path();
        receive(Streams.send(lab, original), target).assertSuccess();
        UUID parent = Btrfs.uuid(snapshots.get(0));
        receive(Streams.send(lab, "-p", snapshots.get(0), snapshots.get(1)), target)
                .assertError("parent", parent);
        disk.close();
        receive(
                        Streams.send(
                                lab,
                                "-p",
                                disk.image().resolve("day.0"),
                                disk.image().resolve("day.1")),
                        target)
                .assertError("parent", parent);
    }

    @Test
    void stockStreamsOfThemAreToldApartByTransid() throws IOException {
        Path target = lab.btrfs().path();
        List<Object> parent = List.of();
        for (Path snapshot : snapshots) {
            Path stream = lab.file("stream");
            Program.btrfs("send", "-f", stream, parent, snapshot).check();
            receive(stream, target).assertSuccess();
            Trees.assertSame(snapshot, target.resolve(snapshot.getFileName()));
            parent = List.of("-p", snapshot);
        }
    }
}
