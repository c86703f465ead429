package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A source with a short history, and an empty directory on another btrfs. */
@KernelTest
abstract class Receiving {
    static final int KIB = 1024;
    static final int MIB = KIB * KIB;

    Lab lab;
    Mount source;
    Mount disk;
    Path target;
    History history;
    Path first;
    Path second;

    @BeforeEach
    void makeHistory(Lab lab) throws IOException {
        this.lab = lab;
        source = lab.btrfs("compress=zstd");
        disk = lab.btrfs();
        target = disk.directory("backups");
        history = new History(source.path());
        Editor live = history.live();
        live.mkdir("docs");
        live.write("docs/prose", Data.prose(1, 40_000));
        live.write("noise", Data.noise(2, 16_385));
        live.symlink("link", "noise");
        live.setXattr("noise", "user.note", "kept");
        first = history.snapshot();
        live.reflink("noise", "copy");
        live.rename("docs", "papers");
        live.writeAt("papers/prose", 8192, Data.prose(3, 12_288));
        live.remove("link");
        second = history.snapshot();
    }

    Path full(Object... options) throws IOException {
        return Streams.send(lab, options, first);
    }

    Path increment(Object... options) throws IOException {
        return Streams.send(lab, options, "-p", first, second);
    }

    /** The stream of a third snapshot, which adds this much data. */
    Path bulky(int size) throws IOException {
        history.live().write("bulk", Data.noise(4, size));
        return Streams.send(lab, history.snapshot());
    }

    Outcome receive(Path stream, Object... options) throws IOException {
        return Program.inProcess("receive", options, target).input(stream).run();
    }

    void assertReceived(Path... snapshots) throws IOException {
        assertHolds(Stream.of(snapshots)
                .map(snapshot -> snapshot.getFileName().toString())
                .toArray(String[]::new));
        for (Path snapshot : snapshots) {
            Btrfs.assertReplica(snapshot, target.resolve(snapshot.getFileName()));
        }
    }

    /** Hidden names count too. */
    void assertHolds(String... names) throws IOException {
        assertThat(Trees.names(target)).containsExactly(names);
    }

    /** Waits for the one subvolume that a receiver is filling. */
    Path awaitDraft() throws IOException {
        Program find = Program.of("find", target, "-mindepth", 2, "-maxdepth", 2, "-path", "*/.jbtrfs-*", "-inum", 256);
        Await.until("there is a draft", () -> !find.run().out().isEmpty());
        return Path.of(find.check().out().strip());
    }

    static Bytes b(Object text) {
        return Bytes.of(text.toString());
    }

    static Command write(Object path, String text) {
        return new Command.Write(b(path), 0, ByteBuffer.wrap(Data.text(text)));
    }

    static Command mkfile(Object path) {
        return new Command.Mkfile(b(path), 257);
    }
}
