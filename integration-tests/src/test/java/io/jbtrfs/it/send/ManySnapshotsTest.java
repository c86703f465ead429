package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@KernelTest
class ManySnapshotsTest {
    /** With -c, each snapshot becomes a clone source of all that follow. */
    @Test
    void cloneSourcesCostLittleMemory(Lab lab) throws IOException {
        Path top = lab.btrfs().path();
        Editor live = new Editor(Btrfs.create(top.resolve("live")));
        live.write("file", Data.noise(1, 8192));
        List<Path> snapshots = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            snapshots.add(Btrfs.snapshot(live.top(), top.resolve("snap." + i)));
        }
        Path stream = lab.file("stream");
        Program.jbtrfs("send", "-f", stream, "-c", snapshots)
                .env("JBTRFS_JAVA_OPTIONS", "-XX:MaxDirectMemorySize=24m")
                .check();
        assertThat(Streams.commands(stream, Command.Snapshot.class)).hasSize(39);
    }
}
