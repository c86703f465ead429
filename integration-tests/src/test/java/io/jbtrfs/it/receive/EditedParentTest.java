package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.linux.Stat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which changes to a replica keep it from being a parent, whoever received it and whatever the clock said. */
@KernelTest
class EditedParentTest {
    private static final int SIZE = 256 * 1024;

    private static final Map<String, Editor.Action<Editor>> EDITS = Map.of(
            "removal at the top", tree -> keepingTimes(tree, "", () -> tree.remove("small")),
            "mode of the top", tree -> tree.chmod("", 0700),
            "xattr of the top", tree -> tree.setXattr("", "user.note", "edited"),
            "removal below", tree -> keepingTimes(tree, "dir", () -> tree.remove("dir/file")),
            "overwrite", tree -> tree.writeAt("dir/file", 0, Data.text("edited")),
            "overwrite with the old mtime",
                    tree -> keepingTimes(tree, "dir/file", () -> tree.writeAt("dir/file", 0, Data.text("edited"))),
            "mode of a file", tree -> tree.chmod("dir/file", 0),
            "owner of a symlink", tree -> tree.chown("link", 7, 7));

    /** Who makes the replicas. */
    enum Maker {
        JBTRFS,
        /** It does not sync, so data reaches the tree after the replica is marked received. */
        STOCK,
        /** To the kernel, whose clock is then a day behind, every later change seems to be from before the receipt. */
        JBTRFS_A_DAY_AHEAD
    }

    private Lab lab;
    private History history;
    private Path full;
    private Path incremental;

    @BeforeEach
    void makeStreams(Lab lab) throws IOException {
        this.lab = lab;
        history = new History(lab.btrfs().path());
        history.live().mkdir("dir");
        history.live().write("dir/file", Data.noise(1, SIZE));
        history.live().write("twin", Data.noise(1, SIZE));
        history.live().write("small", "small");
        history.live().symlink("link", "small");
        full = Streams.send(lab, history.snapshot());
        history.live().write("new", "new");
        incremental = Streams.send(lab, "-p", history.snap(1), history.snapshot());
    }

    @ParameterizedTest
    @EnumSource
    void everyEditIsSeenMountedAndInTheImage(Maker maker) throws IOException {
        Mount disk = diskWithReplica(maker);
        for (Map.Entry<String, Editor.Action<Editor>> edit : EDITS.entrySet()) {
            // A read-only snapshot keeps the receipt.
            Path directory = disk.directory(edit.getKey());
            Path replica = Btrfs.snapshot(disk.path().resolve("first/snap.1"), directory.resolve("snap.1"));
            Btrfs.setReadOnly(replica, false);
            edit.getValue().apply(new Editor(replica));
            Btrfs.setReadOnly(replica, true);
            new Editor(directory).rename("snap.1", "renamed");
            receive(directory).assertError(edit.getKey(), "was changed after it was received");
        }
        disk.close();
        for (String edit : EDITS.keySet()) {
            receive(disk.image().resolve(edit)).assertError(edit, "was changed after it was received");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDeduplicatedRenamedAndBalancedReplicaIsAParent(Maker maker) throws IOException {
        Mount disk = diskWithReplica(maker);
        Path directory = disk.path().resolve("first");
        new Editor(directory).rename("snap.1", "renamed");
        Editor replica = new Editor(directory.resolve("renamed"));
        Editor newer = new Editor(disk.directory("newer"));
        newer.write("twin", Data.noise(1, SIZE));
        assertThat(replica.dedupe(replica, "twin", 0, SIZE, "dir/file")).isTrue();
        assertThat(replica.dedupe(newer, "twin", 0, SIZE, "twin")).isTrue();
        newer.remove("twin");
        Btrfs.setReadOnly(replica.top(), false);
        Btrfs.setReadOnly(replica.top(), true);
        Btrfs.balance(disk.path());

        receive(directory).assertSuccess();
        Trees.assertSame(history.snap(2), directory.resolve("snap.2"));

        Btrfs.delete(directory.resolve("snap.2"));
        disk.close();
        receive(disk.image().resolve("first")).assertSuccess();
    }

    private Mount diskWithReplica(Maker maker) throws IOException {
        Path image = lab.btrfsImage(Lab.GIB);
        if (maker == Maker.JBTRFS_A_DAY_AHEAD) {
            Program.of(
                            "faketime",
                            "-m",
                            "--exclude-monotonic",
                            "-f",
                            "+1d",
                            Project.launcher(),
                            "receive",
                            "-f",
                            full,
                            image.resolve("first"))
                    .env("FAKETIME_FORCE_MONOTONIC_FIX", 0)
                    .check();
            return lab.mount(image);
        }
        Mount disk = lab.mount(image);
        Object[] arguments = {"receive", "-f", full, disk.directory("first")};
        (maker == Maker.STOCK ? Program.btrfs(arguments) : Program.inProcess(arguments)).check();
        return disk;
    }

    private Outcome receive(Path directory) throws IOException {
        return Program.inProcess("receive", "-C", "-f", incremental, directory).run();
    }

    private interface Change {
        void make() throws IOException;
    }

    private static void keepingTimes(Editor tree, String path, Change change) throws IOException {
        Stat before = tree.stat(path);
        change.make();
        tree.setTimes(path, before.atime(), before.mtime());
    }
}
