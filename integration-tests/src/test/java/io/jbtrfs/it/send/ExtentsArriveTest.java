package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holes, sharing and compression, judged by the replica's extents and the size of the stream. */
class ExtentsArriveTest extends Transfers {
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void holesStayHolesAndCostNothing(int protocol) throws IOException {
        History sparse = Case.SPARSE.make(source.directory("sparse"));
        assertThat(Files.size(transfer(sparse.snap(1), "--proto", protocol))).isLessThan(MIB + 4 * KIB);
        assertThat(extents(sparse.snap(1), "disk").dataBytes()).isEqualTo(MIB);
        assertThat(Files.size(transfer(sparse.snap(2), "--proto", protocol, "-p", sparse.snap(1))))
                .isLessThan(4 * KIB);
        assertThat(extents(sparse.snap(2), "disk").dataBytes()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aHolePunchedBetweenDataIsAHoleForStockToo(int protocol) throws IOException {
        live.write("file", Data.noise(1, 4 * MIB));
        live.writeAt("file", 5 * Lab.GIB, Data.noise(2, MIB));
        Path first = history.snapshot();
        live.punch("file", MIB, 5 * Lab.GIB - MIB / 2);
        Path second = history.snapshot();
        Path increment = Streams.send(lab, "--proto", protocol, "-p", first, second);
        Program.of("cat", Streams.send(lab, first), increment)
                .pipe(Program.btrfs("receive", target))
                .check();

        Trees.assertSame(second, replica(second));
        assertThat(Files.size(increment)).isLessThan(4 * KIB);
        assertThat(extents(second, "file").dataBytes()).isEqualTo(MIB + MIB / 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--proto=1", "--compressed-data"})
    void sharingWithinASnapshotArrives(String option) throws IOException {
        int size = MIB + 1234;
        live.write("original", Data.noise(1, size));
        live.write("packed", Data.prose(2, size));
        live.reflink("original", "copy");
        live.reflink("packed", "packed copy");
        live.cloneRange(live, "original", 64 * KIB, 128 * KIB, "part", 8 * KIB);
        live.write("echo", Data.noise(3, 256 * KIB));
        live.cloneRange(live, "echo", 0, 256 * KIB, "echo", MIB);
        Path snapshot = history.snapshot();
        long streamSize = Files.size(transfer(snapshot, option));

        Extents original = extents(snapshot, "original");
        Extents echo = extents(snapshot, "echo");
        assertThat(extents(snapshot, "copy").bytesSharedWith(original)).isEqualTo(MIB + 4 * KIB);
        assertThat(extents(snapshot, "packed copy").bytesSharedWith(extents(snapshot, "packed")))
                .isEqualTo(MIB + 4 * KIB);
        assertThat(extents(snapshot, "part").bytesSharedWith(original)).isEqualTo(128 * KIB);
        assertThat(echo.within(MIB, 2 * MIB).bytesSharedWith(echo.within(0, MIB)))
                .isEqualTo(256 * KIB);
        assertThat(streamSize).isLessThan(2L * size + 300 * KIB);
    }

    @Test
    void aPartThatIsSentFirstIsSharedWithTheWhole() throws IOException {
        live.write("part", "");
        live.write("whole", Data.noise(1, MIB));
        live.cloneRange(live, "whole", 256 * KIB, 512 * KIB, "part", 0);
        Path snapshot = history.snapshot();

        assertThat(Files.size(transfer(snapshot))).isLessThan(MIB + 8 * KIB);
        assertThat(extents(snapshot, "part").bytesSharedWith(extents(snapshot, "whole")))
                .isEqualTo(512 * KIB);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3000})
    void sharingWithTheParentArrives(int bystanders) throws IOException {
        for (int i = 0; i < bystanders; i++) {
            live.write("bystander " + i, Data.noise(i, 1500));
        }
        live.write("stays", Data.noise(1, MIB + 77));
        live.write("goes", Data.noise(2, MIB));
        live.write("edited", Data.noise(3, MIB));
        Path first = history.snapshot();
        live.reflink("stays", "copy");
        live.cloneRange(live, "goes", 4 * KIB, 512 * KIB, "heir", 0);
        live.remove("goes");
        live.writeAt("edited", 512 * KIB, Data.noise(4, 4 * KIB));
        Path second = history.snapshot();
        transfer(first);

        assertThat(Files.size(transfer(second, "-p", first))).isLessThan(8 * KIB);
        assertThat(extents(second, "copy").bytesSharedWith(extents(first, "stays")))
                .isEqualTo(MIB + 4 * KIB);
        assertThat(extents(second, "heir").bytesSharedWith(extents(first, "goes")))
                .isEqualTo(512 * KIB);
        assertThat(extents(second, "edited").bytesSharedWith(extents(first, "edited")))
                .isEqualTo(MIB - 4 * KIB);
    }

    @Test
    void aCloneSourceThatIsNoParentIsStillClonedFrom() throws IOException {
        Editor library = new Editor(Btrfs.create(source.path().resolve("library")));
        library.write("book", Data.noise(1, MIB + 5));
        Path shelf = Btrfs.snapshot(library.top(), source.path().resolve("shelf"));
        live.cloneRange(library, "book", 0, 0, "borrowed", 0);
        Path snapshot = history.snapshot();
        transfer(shelf);
        Path stream = transfer(snapshot, "-c", shelf);

        assertThat(Streams.commands(stream, Command.Subvol.class)).hasSize(1);
        assertThat(Files.size(stream)).isLessThan(2 * KIB);
        assertThat(extents(snapshot, "borrowed").bytesSharedWith(extents(shelf, "book")))
                .isEqualTo(MIB + 4 * KIB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"zstd", "zlib", "lzo"})
    void compressedExtentsPassThroughUntouched(String algorithm) throws IOException {
        live.setXattr("", Xattrs.COMPRESSION, Bytes.of(algorithm));
        live.write("text", Data.prose(1, MIB + 50_001));
        live.sync("text");
        live.removeXattr("text", Xattrs.COMPRESSION);
        live.punch("text", 16 * KIB, 32 * KIB);
        Path snapshot = history.snapshot();
        Path stream = transfer(snapshot, "--compressed-data");

        Extents arrived = extents(snapshot, "text");
        assertThat(arrived.compressedBytes())
                .isEqualTo(Extents.of(snapshot.resolve("text")).dataBytes());
        assertThat(Streams.commands(stream, Command.Write.class)).isEmpty();
        assertThat(Files.size(stream)).isLessThan(MIB / 4);
        assertThat(payloads(Streams.send(lab, "--compressed-data", replica(snapshot))))
                .isEqualTo(payloads(stream))
                .hasSizeGreaterThan(8);
    }

    private static Set<Bytes> payloads(Path stream) throws IOException {
        Set<Bytes> payloads = new HashSet<>();
        Streams.forEach(stream, command -> {
            if (command instanceof Command.EncodedWrite write) {
                payloads.add(Bytes.copyOf(
                        write.data(), write.data().position(), write.data().remaining()));
            }
        });
        return payloads;
    }

    @Test
    void aPartlyUsedExtentGoesEncodedUnlessThatIsLarger() throws IOException {
        byte[] halfNoise = Data.prose(1, 128 * KIB);
        System.arraycopy(Data.noise(1, 32 * KIB), 0, halfNoise, 64 * KIB, 32 * KIB);
        for (String name : List.of("much", "little")) {
            live.write(name, halfNoise);
            live.sync(name);
        }
        live.truncate("much", 96 * KIB);
        live.truncate("little", 8 * KIB);
        Path snapshot = history.snapshot();
        assertThat(Extents.of(snapshot.resolve("little")).compressedBytes()).isEqualTo(8 * KIB);
        transfer(snapshot, "--compressed-data");

        assertThat(extents(snapshot, "much").compressedBytes()).isEqualTo(96 * KIB);
        assertThat(extents(snapshot, "little").compressedBytes()).isZero();
    }

    @Test
    void aBalanceAloneSendsNoData() throws IOException {
        History balanced = Case.BALANCED.make(source.directory("balanced"));
        transfer(balanced.snap(1));
        assertThat(Files.size(transfer(balanced.snap(2), "-p", balanced.snap(1))))
                .isLessThan(210_000);
    }

    @Test
    void aHugeCloneIsCutToWhatStockCanRead() throws IOException {
        live.write("huge", Data.noise(1, 32 * MIB));
        for (long size = 32 * MIB; size < 4 * Lab.GIB; size *= 2) {
            live.cloneRange(live, "huge", 0, size, "huge", size);
        }
        live.reflink("huge", "copy");
        Path stream = Streams.send(lab, history.snapshot());

        assertThat(Files.size(stream)).isLessThan(33 * MIB);
        assertThat(Streams.commands(stream, Command.Clone.class))
                .isNotEmpty()
                .allMatch(clone -> clone.length() > 0 && clone.length() < 2 * Lab.GIB);
        Program.btrfs("receive", target).input(stream).check();
        assertThat(extents(history.snap(1), "copy").bytesSharedWith(extents(history.snap(1), "huge")))
                .isEqualTo(4 * Lab.GIB);
    }
}
