package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@KernelTest
class VerifyTest {
    @Test
    void namesEachPathThatDiffersAndHow(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        Editor live = history.live();
        Timestamp time = new Timestamp(1000, 1);
        for (String name : List.of(
                "same",
                "contents",
                "moved",
                "grown",
                "mode",
                "owner",
                "mtime",
                "xattr",
                "link",
                "linked",
                "gone",
                "type")) {
            live.write(name, Data.noise(1, 9000));
            live.setTimes(name, time, time);
        }
        live.writeAt("moved", 1 << 20, Data.text("x"));
        live.truncate("moved", 2 << 20);
        live.setTimes("moved", time, time);
        live.symlink("symlink", "here");
        live.special("device", FileType.CHARACTER_DEVICE, new DeviceNumber(1, 3));
        history.snapshot();
        live.writeAt("contents", 8999, Data.text("!"));
        live.punch("moved", 1 << 20, 4096);
        live.writeAt("moved", (1 << 20) + 4096, Data.text("x"));
        live.truncate("grown", 9001);
        live.chmod("mode", 04644);
        live.chown("owner", 0, 7);
        live.setXattr("xattr", "user.a", "");
        live.remove("gone", "type", "linked", "symlink", "device");
        live.link("link", "linked");
        live.mkdir("type");
        live.write("new", "");
        live.symlink("symlink", "there");
        live.special("device", FileType.CHARACTER_DEVICE, new DeviceNumber(1, 5));
        for (String name : List.of("contents", "moved", "grown")) {
            live.setTimes(name, time, time);
        }
        live.setTimes("same", new Timestamp(5, 5), time);
        live.setTimes("mtime", time, new Timestamp(1000, 2));

        Outcome outcome =
                Program.inProcess("verify", history.snap(1), history.snapshot()).run();

        outcome.assertExit(1);
        assertThat(outcome.out())
                .contains(
                        "contents: differs in contents\n",
                        "moved: differs in contents\n",
                        "grown: differs in contents\n",
                        "mode: differs in mode\n",
                        "owner: differs in owner\n",
                        "mtime: differs in mtime\n",
                        "xattr: differs in xattrs\n",
                        "link: differs in hard links\n",
                        "gone: missing",
                        "new: only in",
                        "type: differs in type",
                        "symlink: differs in contents",
                        "device: differs in contents")
                .doesNotContain("same:");
    }

    @Test
    void layoutAndInodeNumbersDoNotCount(Lab lab) throws IOException {
        History packed = new History(lab.btrfs("compress-force=zlib").path());
        History plain = new History(lab.btrfs("max_inline=0").path());
        plain.live().write("zeros", new byte[300_000]);
        for (History history : List.of(packed, plain)) {
            Editor live = history.live();
            live.write("inline", "abc".repeat(300));
            live.write("text", Data.prose(1, 500_001));
            live.writeAt("zeros", 1L << 42, Data.text("far out"));
            for (String name : List.of("inline", "text", "zeros", "")) {
                live.setTimes(name, Timestamp.ZERO, Timestamp.ZERO);
            }
        }
        Program.inProcess("verify", packed.snapshot(), plain.snapshot()).check();
    }

    static Stream<Case> cases() {
        return Soak.count(0, 1) == 0
                ? Stream.of(Case.NESTED_SUBVOLUME, Case.DELETED_BUT_OPEN, Case.FILE_FLAGS, Case.ODD_NAMES_AND_TYPES)
                : Stream.of(Case.values());
    }

    @ParameterizedTest
    @MethodSource("cases")
    void exactReplicasAreEqual(Case awkward, Lab lab) throws IOException {
        History history = awkward.make(lab.btrfs("compress=zstd").path());
        for (Path target : List.of(lab.btrfs().path(), lab.btrfsImage(Lab.GIB))) {
            Program.inProcess("replicate", history.directory(), target).check();
            Program.inProcess("verify", "--file-flags", history.directory(), target)
                    .check();
        }
    }

    @Test
    void findsAnEditedReplicaAndNeverPassesOnNothing(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().write("file", "text");
        history.snapshot();
        Path target = lab.btrfs().path();
        Program.inProcess("verify", history.directory(), target).run().assertError("no replica");
        Program.inProcess("replicate", history.directory(), target).check();
        Path replica = target.resolve("snap.1");
        Btrfs.setReadOnly(replica, false);
        Program.inProcess("verify", history.directory(), target).run().assertExit(1);
        new Editor(replica).write("file", "test");
        Btrfs.setReadOnly(replica, true);

        Outcome outcome =
                Program.inProcess("verify", history.directory(), target).run();

        outcome.assertExit(1);
        assertThat(outcome.out()).contains("file: differs in contents");
    }
}
