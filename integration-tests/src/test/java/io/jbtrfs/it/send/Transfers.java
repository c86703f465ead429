package io.jbtrfs.it.send;

import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;

/** Two filesystems, and a history on the first, for tests that send from one to the other. */
@KernelTest
abstract class Transfers {
    static final int KIB = 1024;
    static final int MIB = KIB * KIB;

    Lab lab;
    Mount source;
    Path target;
    History history;
    Editor live;

    @BeforeEach
    void mountBothSides(Lab lab) throws IOException {
        this.lab = lab;
        source = lab.btrfs("compress=zstd");
        target = lab.btrfs().path();
        history = new History(source.path());
        live = history.live();
    }

    /** Sends, receives, checks the replica, and gives the stream. */
    Path transfer(Path snapshot, Object... sendOptions) throws IOException {
        Path stream = Streams.send(lab, sendOptions, snapshot);
        Program.inProcess("receive", target).input(stream).check();
        Trees.assertSame(snapshot, replica(snapshot));
        return stream;
    }

    Path replica(Path snapshot) {
        return target.resolve(snapshot.getFileName());
    }

    Extents extents(Path snapshot, String file) throws IOException {
        return Extents.of(replica(snapshot).resolve(file));
    }
}
