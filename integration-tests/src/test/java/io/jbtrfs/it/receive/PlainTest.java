package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code receive --plain} onto other filesystems. */
class PlainTest extends Receiving {
    static LongStream seeds() {
        return Soak.seeds(2, 60);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ext4", "xfs", "tmpfs"})
    void unpacksTheNamedCases(String kind) throws IOException {
        Mount mount = switch (kind) {
            case "ext4" -> lab.ext4();
            case "xfs" -> lab.xfs();
            default -> lab.tmpfs(256 * MIB);
        };
        for (Case recipe : List.of(
                Case.DEFAULT_ACL,
                Case.CAPABILITY,
                Case.DEEP_PATH,
                Case.DIRECTORY_CYCLES,
                Case.REUSED_NAMES,
                Case.TERABYTE_OFFSETS,
                Case.CLONE_TAIL,
                Case.SWAPPED_EXTENTS,
                Case.ENCODED_SLICE,
                Case.SETGID_AND_COMPRESSION_PROPERTY)) {
            target = mount.directory(recipe.name());
            unpack(recipe.make(source.directory(recipe.name())));
        }
    }

    @ParameterizedTest(name = "-Djbtrfs.seed={0}")
    @MethodSource("seeds")
    void unpacksRandomHistories(long seed) throws IOException {
        target = lab.ext4().directory("restored");
        unpack(History.random(source.directory("random"), seed, 4, 100));
    }

    /** Compares at the end, which shows that no increment changed its parent. */
    private void unpack(History snapshots) throws IOException {
        List<Object> parent = List.of();
        for (Path snapshot : snapshots.snapshots()) {
            receive(Streams.send(lab, "--compressed-data", parent, snapshot), "--plain")
                    .assertSuccess();
            parent = List.of("-p", snapshot);
        }
        for (Path snapshot : snapshots.snapshots()) {
            Trees.assertSame(Listing.of(snapshot).without("xattr btrfs."), target.resolve(snapshot.getFileName()));
        }
    }

    @Test
    void anIncrementSharesWithItsParentOnXfsAndKeepsHoles() throws IOException {
        target = lab.xfs().path();
        history.live().writeAt("noise", Lab.GIB, Data.noise(1, 4096));
        history.snapshot();
        history.snapshot();
        unpack(history);

        Extents noise = Extents.of(target.resolve("snap.4/noise"));
        assertThat(noise.dataBytes()).isEqualTo(24 * KIB);
        assertThat(noise.bytesSharedWith(Extents.of(target.resolve("snap.3/noise"))))
                .isEqualTo(24 * KIB);
    }

    @Test
    void theIdentityFileMakesADirectoryAParent() throws IOException {
        target = lab.tmpfs(16 * MIB).path();
        receive(full(), "--plain").assertSuccess();
        assertHolds("snap.1", "snap.1.jbtrfs");
        Path identity = target.resolve("snap.1.jbtrfs");
        String text = Files.readString(identity);
        assertThat(text).contains(Btrfs.uuid(first).toString());

        Files.delete(identity);
        receive(increment(), "--plain").assertError("parent", Btrfs.uuid(first));
        Files.writeString(identity, text);
        Program.btrfs("send", "-p", first, second)
                .pipe(Program.inProcess("receive", "--plain", target))
                .check();
        Trees.assertSame(second, target.resolve("snap.2"));
    }

    @Test
    void itIsAllOrNothingAndConfinedToo() throws IOException {
        Mount small = lab.tmpfs(MIB);
        target = small.directory("restored");
        Path victim = Files.writeString(small.path().resolve("victim"), "intact");
        receive(bulky(2 * MIB), "--plain").assertError("No space");
        receive(
                        Streams.full(
                                lab,
                                1,
                                "hostile",
                                new Command.Symlink(b("way"), 257, b(small.path())),
                                write("way/victim", "defaced")),
                        "--plain")
                .assertError("way/victim");
        assertThat(victim).hasContent("intact");
        assertHolds();

        try (Running running = Program.jbtrfs("receive", "--plain", target).start()) {
            running.input().write(ByteBuffer.wrap(Files.readAllBytes(full()), 0, 2000));
            Await.until("there is a draft", () -> !Trees.names(target).isEmpty());
        }
        receive(full(), "--plain").assertSuccess();
        receive(full(), "--plain").assertError("snap.1", "exists");
        assertHolds("snap.1", "snap.1.jbtrfs");
    }
}
