package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.ThinDisk;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The kernel drops an encoded write that its disk refuses, and up to Linux 6.18 at least, reports that nowhere. A newer
 * kernel may report it before the receiver's own proof has its turn. So most tests here drop a write themselves, by putting
 * back what the range held before, and bin/test-kernels has the older kernels do it.
 */
@KernelTest
class LostEncodedWriteTest {
    private static final int EXTENT = 128 * 1024;
    private static final int UNALIGNED = 20_001;
    private static final BytePath FILE = BytePath.of(Name.of("file"));
    private static final BytePath OTHER = BytePath.of(Name.of("other"));

    private Lab lab;
    private ThinDisk disk;

    @BeforeEach
    void mountTheTarget(Lab lab) throws IOException {
        this.lab = lab;
        disk = new ThinDisk(lab, ThinDisk.Kind.BTRFS);
    }

    @Test
    void aFullReceiveFailsAndLeavesNothing() throws IOException {
        History history = new History(lab.btrfs("compress=zstd").path());
        history.live().write("text", Data.prose(1, 8 * EXTENT));
        Path stream = Streams.send(lab, "--compressed-data", history.snapshot());
        disk.failForData();

        Program.inProcess("receive", "-f", stream, disk.path()).run().assertError("cannot receive");

        assertThat(Trees.names(disk.path())).isEmpty();
    }

    @Test
    void anIncrementalFailsAndCanBeRepeated() throws IOException {
        History history = new History(lab.btrfs("compress=zstd").path());
        history.live().write("text", filled('a', EXTENT));
        history.snapshot();
        Program.inProcess("replicate", history.directory(), disk.path()).check();
        history.live().writeAt("text", 0, filled('b', EXTENT));
        history.snapshot();
        disk.failForData();

        Program.inProcess("replicate", history.directory(), disk.path()).run().assertError("cannot receive");
        assertThat(Trees.names(disk.path())).containsExactly("snap.1");

        disk.repair();
        Program.inProcess("replicate", history.directory(), disk.path()).check();
        Btrfs.assertReplica(history.snap(2), disk.path().resolve("snap.2"));
    }

    @Test
    void theParentsOldBytesDoNotPassForTheNewOnes() throws IOException {
        try (Volume volume = volume()) {
            try (Draft draft = begin(volume)) {
                write(draft, 0, 'a', EXTENT);
                draft.publish();
            }
            Subvolume parent = volume.list().getFirst();
            try (Draft draft =
                    volume.begin(new Identity(Name.of("child"), UUID.randomUUID(), 2, parent.streamUuid()), parent)) {
                // Both compress to one sector, so that only the age of the extent tells them apart.
                losing(() -> write(draft, 0, 'b', EXTENT));
                assertLost(draft::publish);
            }
        }
    }

    @Test
    void aCheckpointHoldsNoLostWrite() throws IOException {
        try (Volume volume = volume()) {
            try (Draft draft = begin(volume)) {
                write(draft, 0, 'a', EXTENT);
                draft.checkpoint(Bytes.of("whole"));
                losing(() -> write(draft, EXTENT, 'b', EXTENT));
                assertLost(() -> draft.checkpoint(Bytes.of("holed")));
                assertLost(draft::publish);
            }
            assertThat(volume.partialTransfers())
                    .extracting(PartialTransfer::token)
                    .containsExactly(Bytes.of("whole"));
        }
    }

    @Test
    void aLossIsRememberedThroughThousandsOfGoodWrites() throws IOException {
        try (Volume volume = volume();
                Draft draft = begin(volume)) {
            losing(() -> write(draft, 0, 'a', 8192));
            for (long extent = 1; extent < 2500; extent++) {
                write(draft, extent * 8192, 'a', 8192);
            }
            assertThatThrownBy(draft::publish).hasMessageContaining("the disk has lost 1 write ");
        }
    }

    /** What a stream may do to a file whose last encoded write ended at {@link #UNALIGNED}. */
    static Stream<Named<Editor.Action<Draft>>> laterChanges() {
        return Stream.of(
                change("nothing", _ -> {}),
                change("a resize to the same size", draft -> draft.truncate(FILE, UNALIGNED)),
                change("a cut", draft -> draft.truncate(FILE, 8192)),
                change("growth", draft -> draft.truncate(FILE, EXTENT)),
                change("a write inside", draft -> draft.write(FILE, 4096, ByteBuffer.allocate(10))),
                change("a write beyond", draft -> draft.write(FILE, EXTENT, ByteBuffer.allocate(10))),
                change("a hole", draft -> draft.punchHole(FILE, 0, 4096)),
                change("preallocation", draft -> draft.preallocate(FILE, EXTENT, 4096, false)),
                change("another encoded write", draft -> write(draft, 0, 'c', EXTENT)),
                change("a cut after another file", draft -> {
                    draft.createFile(OTHER);
                    draft.write(OTHER, 0, ByteBuffer.allocate(10));
                    draft.truncate(FILE, 8192);
                }),
                change("a clone and a removal", draft -> {
                    draft.createFile(OTHER);
                    draft.cloneRange(OTHER, 0, 0, new Draft.CloneSource(null, FILE, 0));
                    draft.unlink(FILE);
                }),
                change("a clone that replaces it", draft -> {
                    draft.createFile(OTHER);
                    draft.cloneRange(OTHER, 0, 0, new Draft.CloneSource(null, FILE, 0));
                    draft.rename(OTHER, FILE);
                }));
    }

    private static Named<Editor.Action<Draft>> change(String name, Editor.Action<Draft> action) {
        return Named.of(name, action);
    }

    @ParameterizedTest
    @MethodSource("laterChanges")
    void aLaterChangeNeitherHidesALossNorLooksLikeOne(Editor.Action<Draft> change) throws IOException {
        try (Volume volume = volume()) {
            try (Draft draft = begin(volume)) {
                write(draft, 0, 'a', UNALIGNED);
                change.apply(draft);
                draft.publish();
            }
            volume.delete(Name.of("replica"));
            try (Draft draft = begin(volume)) {
                losing(() -> write(draft, 0, 'a', UNALIGNED));
                assertLost(() -> {
                    change.apply(draft);
                    draft.publish();
                });
            }
        }
        assertThat(Trees.names(disk.path())).isEmpty();
    }

    @Test
    void anEarlierWriteOfTheSameDraftDoesNotPassForALostOne() throws IOException {
        try (Volume volume = volume();
                Draft draft = begin(volume)) {
            write(draft, 0, 'a', EXTENT);
            draft.createFile(OTHER);
            draft.write(OTHER, 0, ByteBuffer.allocate(10));
            disk.failForData();
            write(draft, 0, 'b', EXTENT);
            assertThatThrownBy(draft::publish).isInstanceOf(IOException.class);
        }
    }

    /** Gives the draft's file back the extents that it had before the write. */
    private void losing(Steps write) throws IOException {
        String workspace = Trees.names(disk.path()).getFirst();
        Editor draft = new Editor(disk.path().resolve(workspace).resolve("draft"));
        Editor aside = new Editor(disk.path());
        aside.cloneRange(draft, "file", 0, 0, "aside", 0);
        write.run();
        long size = draft.stat("file").size();
        draft.truncate("file", 0);
        draft.cloneRange(aside, "aside", 0, 0, "file", 0);
        draft.truncate("file", size);
        aside.remove("aside");
    }

    private Volume volume() throws IOException {
        return KernelVolume.open(HostPath.of(disk.path().toString()), Volume.Reach.DIRECTORY);
    }

    private static Draft begin(Volume volume) throws IOException {
        Draft draft = volume.begin(new Identity(Name.of("replica"), UUID.randomUUID(), 1, null), null);
        draft.createFile(FILE);
        return draft;
    }

    private static void write(Draft draft, long offset, char letter, int length) throws IOException {
        try (ExtentCodec codec = new ExtentCodec()) {
            ByteBuffer frame = codec.compressZstd(ByteBuffer.wrap(filled(letter, EXTENT)), 4096)
                    .orElseThrow();
            assertThat(draft.writeEncoded(FILE, offset, new EncodedRange(Encoding.ZSTD, EXTENT, 0, length), frame))
                    .isTrue();
        }
    }

    private static byte[] filled(char letter, int length) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) letter);
        return bytes;
    }

    private interface Steps {
        void run() throws IOException;
    }

    private static void assertLost(Steps steps) {
        assertThatThrownBy(steps::run).isInstanceOf(IOException.class).hasMessageContaining("the disk has lost");
    }
}
