package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** jbtrfs and the kernel change one image in turn, and each accepts what the other has left. */
@KernelTest
final class TakingTurnsTest {
    private static final List<String> CHECKSUMS = List.of("crc32c", "xxhash", "sha256", "blake2");
    private static final List<String> NODE_SIZES = List.of("16k", "32k", "64k");
    private static final List<List<String>> MKFS_OPTIONS = List.of(
            List.of("-O", "^no-holes", "-R", "^free-space-tree"), List.of("-d", "dup", "-m", "single"), List.of());

    static LongStream seeds() {
        return Soak.seeds(3, 100);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void onARandomHistory(long seed, Lab lab) throws IOException {
        Path source = lab.btrfs("compress=" + pick(List.of("zstd", "lzo", "zlib"), seed))
                .path();
        History history = History.randomWithFlags(source.resolve("history"), seed, 4, 60);
        List<String> format = List.of("--checksum", pick(CHECKSUMS, seed), "--nodesize", pick(NODE_SIZES, seed));
        int kind = Math.floorMod(seed, MKFS_OPTIONS.size() + 2);
        Path image = kind >= MKFS_OPTIONS.size()
                ? Images.create(lab, "1G", format, kind == MKFS_OPTIONS.size() ? List.of() : "--block-group-tree")
                : lab.btrfsImage(
                        Lab.GIB,
                        Stream.concat(format.stream(), MKFS_OPTIONS.get(kind).stream())
                                .toArray(String[]::new));
        String encoding = seed % 2 == 0 ? "--compressed-data" : "--proto=2";
        Path backups = image.resolve("backups/laptop");
        for (int number = 1; number <= 3; number++) {
            Images.receive(
                    Images.stream(lab, history, number, encoding), backups, "--file-flags", "--compress", "zstd");
        }
        Btrfs.check(image);

        Images.withKernel(lab, image, top -> {
            Path replicas = top.resolve("backups/laptop");
            for (int number = 1; number <= 3; number++) {
                Btrfs.assertReplica(history.snap(number), replicas.resolve("snap." + number));
            }
            new Editor(Btrfs.writableSnapshot(replicas.resolve("snap.3"), top.resolve("writable")))
                    .write("by the kernel", Data.noise(seed, 100_000));
            Images.deleteAndFree(top, replicas.resolve("snap.2"));
            Btrfs.balance(top);
        });
        Btrfs.check(image);

        Images.receive(Images.stream(lab, history, 4, encoding), backups, "--file-flags");
        Program.inProcess("image", "delete", backups.resolve("snap.1")).check();
        Btrfs.check(image);

        Path offline = Streams.send(lab, encoding, "-p", backups.resolve("snap.3"), backups.resolve("snap.4"));
        Images.withKernel(lab, image, top -> {
            Path replicas = top.resolve("backups/laptop");
            assertThat(Trees.names(replicas)).containsExactly("snap.3", "snap.4");
            Btrfs.assertReplica(history.snap(4), replicas.resolve("snap.4"));
            assertThat(Streams.send(lab, encoding, "-p", replicas.resolve("snap.3"), replicas.resolve("snap.4")))
                    .hasSameBinaryContentAs(offline);
        });
    }

    @Test
    void onEveryCase(Lab lab) throws IOException {
        Path source = lab.btrfs("compress=zstd").path();
        Path image = lab.btrfsImage(2 * Lab.GIB, "-O", "^no-holes");
        Map<Case, History> histories = new EnumMap<>(Case.class);
        for (Case recipe : Case.values()) {
            History history = recipe.make(source.resolve(recipe.name()));
            histories.put(recipe, history);
            for (int number = 1; number <= history.snapshots().size(); number++) {
                Images.receive(
                        Images.stream(lab, history, number, "--compressed-data"),
                        image.resolve(recipe.name()),
                        "--file-flags");
            }
        }
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            for (Case recipe : Case.values()) {
                for (Path snapshot : histories.get(recipe).snapshots()) {
                    Trees.assertSame(snapshot, top.resolve(source.relativize(snapshot)), Trees.Also.FLAGS);
                }
            }
            Btrfs.balance(top);
        });
        for (Case recipe : Case.values()) {
            Program.inProcess("image", "delete", image.resolve(recipe.name()).resolve("snap.1"))
                    .check();
        }
        Btrfs.check(image);
    }

    /** Three levels, so that deleting has to hand whole subtrees over. */
    @Test
    void stockContinuesOurChainOfDeepTreesAndWeContinueItsOwn(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path().resolve("history"));
        for (int number = 0; number < 5; number++) {
            for (int i = 0; i < 1500; i += number == 0 ? 1 : 400 + number) {
                history.live().write("file " + i, Data.noise(i + number, i % 4 == 0 ? 9000 : 1200));
            }
            history.snapshot();
        }
        Path image = lab.btrfsImage(Lab.GIB, "-n", "4k");
        for (int number = 1; number <= 3; number++) {
            Path stream = lab.file("stream");
            Program.btrfs(
                            "send",
                            "-f",
                            stream,
                            number == 1 ? List.of() : List.of("-p", history.snap(number - 1)),
                            history.snap(number))
                    .check();
            Images.receive(stream, image);
        }
        Images.withKernel(lab, image, top -> {
            Program.btrfs("receive", "-f", Images.stream(lab, history, 4), top).check();
            Images.deleteAndFree(top, top.resolve("snap.2"));
        });
        Program.inProcess("image", "delete", image.resolve("snap.1")).check();
        Btrfs.check(image);
        Images.withKernel(lab, image, Btrfs::balance);
        Images.receive(Images.stream(lab, history, 5), image);
        Program.inProcess("image", "delete", image.resolve("snap.4")).check();
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            Images.deleteAndFree(top, top.resolve("snap.3"));
            Btrfs.assertReplica(history.snap(5), top.resolve("snap.5"));
        });
        Btrfs.check(image);
    }

    @Test
    void freeSpaceThatTheKernelKeepsAsBitmapsIsUsed(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Images.withKernel(lab, image, top -> {
            Editor editor = new Editor(top);
            for (int i = 0; i < 400; i++) {
                editor.write("small " + i, Data.noise(i, 4096));
            }
            Btrfs.sync(top);
            for (int i = 0; i < 400; i += 2) {
                editor.remove("small " + i);
            }
        });
        assertThat(Images.dumpTree(image, "10")).contains("FREE_SPACE_BITMAP");
        Images.receive(Images.oneFile(lab, "a", Data.noise(1, 5000)), image);
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            assertThat(top.resolve("a/file")).hasBinaryContent(Data.noise(1, 5000));
            new Editor(top).write("more", Data.noise(2, 50_000));
        });
        Btrfs.check(image);
    }

    /**
     * The first mount makes every cache look current, and the second would trust it. The newest kernels ignore these
     * caches, so the images come from Linux 6.1, and bin/test-kernels takes turns there too.
     */
    @ParameterizedTest
    @CsvSource({"separate, receive", "separate, delete", "separate, resize", "mixed, receive", "mixed, delete"})
    void noFreeSpaceCacheOfVersion1OutlivesOurCommit(String layout, String first, Lab lab) throws IOException {
        Path image = lab.sparseFile(0);
        Program.shell(
                        lab.directory(),
                        "tar -xf \"$1\" \"./$2.img\"; cp --sparse=always \"$2.img\" \"$3\"",
                        Project.root().resolve("integration-tests/src/test/space-cache/samples.tar.xz"),
                        layout,
                        image)
                .check();
        assertThat(Images.dumpTree(image, "root")).contains("(FREE_SPACE UNTYPED");
        byte[] contents = Data.noise(1, 8 << 20);
        Map<String, Program> writes = Map.of(
                "receive", Program.inProcess("receive", "-f", Images.oneFile(lab, "new", contents), image),
                "delete", Program.inProcess("image", "delete", image.resolve("old")),
                "resize", Program.inProcess("image", "resize", image, "+0"));
        for (String write : Stream.of(first, "receive", "delete").distinct().toList()) {
            writes.get(write).check();
            assertThat(Images.dumpTree(image, "root")).doesNotContain("(FREE_SPACE UNTYPED", "EXTENT_DATA");
            Images.withKernel(lab, image, top -> new Editor(top).write("note", write));
            Btrfs.check(image);
            Images.withKernel(lab, image, top -> new Editor(top).write(write, new byte[10 << 20]));
        }
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> assertThat(top.resolve("new/file")).hasBinaryContent(contents));
    }

    @Test
    void eachSideFinishesTheOthersPartialTransfer(Lab lab) throws IOException {
        Path image = Images.create(lab, "256M");
        Identity identity = new Identity(Name.of("a"), UUID.randomUUID(), 1, null);
        try (Volume volume = open(image);
                Draft draft = volume.begin(identity, null)) {
            draft.createFile(BytePath.of(Name.of("first")));
            draft.checkpoint(Bytes.of("one"));
        }
        Images.withKernel(lab, image, top -> {
            try (Volume volume = KernelVolume.open(HostPath.of(top.toString()), Volume.Reach.MOUNT);
                    Draft draft = volume.resume(volume.partialTransfers().getFirst())) {
                draft.createFile(BytePath.of(Name.of("second")));
                draft.checkpoint(Bytes.of("two"));
            }
            Btrfs.create(Files.createDirectory(top.resolve(".jbtrfs-draft-0123456789abcdef"))
                    .resolve("draft"));
        });
        try (Volume volume = open(image)) {
            assertThat(volume.partialTransfers())
                    .extracting(PartialTransfer::token)
                    .containsExactly(Bytes.of("two"));
            try (Draft draft = volume.resume(volume.partialTransfers().getFirst())) {
                draft.publish();
            }
        }
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            assertThat(Trees.names(top)).containsExactly("a");
            assertThat(Trees.names(top.resolve("a"))).containsExactly("first", "second");
        });
    }

    @Test
    void theKernelFreesTheDraftOfAReceiverThatDied(Lab lab) throws IOException {
        Path image = Images.create(lab, "256M");
        Path crashed = lab.sparseFile(0);
        try (Volume volume = open(image);
                Draft draft = volume.begin(new Identity(Name.of("a"), UUID.randomUUID(), 1, null), null)) {
            draft.createFile(BytePath.of(Name.of("file")));
            draft.write(BytePath.of(Name.of("file")), 0, ByteBuffer.allocate(100_000));
            // Publishing another one commits this one's tree too.
            try (Draft other = volume.begin(new Identity(Name.of("b"), UUID.randomUUID(), 1, null), null)) {
                other.publish();
            }
            Program.of("cp", "--sparse=always", image, crashed).check();
        }
        Images.withKernel(lab, crashed, top -> {
            assertThat(Trees.names(top)).containsExactly("b");
            Images.deleteAndFree(top, top.resolve("b"));
        });
        Btrfs.check(crashed);
        assertThat(Images.dumpTree(crashed, "extent")).doesNotContain("flags DATA\n");
    }

    @Test
    void aclsAndPropertiesHaveTheSameSideEffectsAsOnAMount(Lab lab) throws IOException {
        Bytes file = Bytes.of("file");
        Bytes other = Bytes.of("other");
        Bytes minimal = Bytes.copyOf(
                HexFormat.of().parseHex("02000000" + "0100070000000000" + "0400050000000000" + "2000010000000000"));
        List<Command> commands = new ArrayList<>(List.of(
                new Command.Mkfile(file, 0),
                new Command.SetXattr(file, Xattrs.ACCESS_ACL, Data.acl(7)),
                new Command.Chmod(file, 04710),
                new Command.SetXattr(file, Xattrs.COMPRESSION, Bytes.of("lzo")),
                new Command.Mkfile(other, 0),
                new Command.SetXattr(other, Xattrs.ACCESS_ACL, Data.acl(7)),
                new Command.SetXattr(other, Xattrs.ACCESS_ACL, minimal),
                new Command.SetXattr(other, Xattrs.COMPRESSION, Bytes.of("zstd")),
                new Command.SetXattr(other, Xattrs.COMPRESSION, Bytes.EMPTY)));
        for (Bytes path : List.of(file, other, Bytes.EMPTY)) {
            commands.add(new Command.Utimes(path, Timestamp.ZERO, Timestamp.ZERO, Timestamp.ZERO, null));
        }
        Path stream = Streams.full(lab, 1, "a", commands.toArray(Command[]::new));
        Path image = Images.create(lab, "256M");
        Images.receive(stream, image);
        Images.withKernel(lab, image, top -> {
            Path mounted = Files.createDirectory(top.resolve("mounted"));
            Images.receive(stream, mounted);
            Trees.assertSame(mounted.resolve("a"), top.resolve("a"), Trees.Also.FLAGS);
        });
    }

    private static Volume open(Path image) throws IOException {
        try (Image opened = Image.open(HostPath.of(image.toString()), ImageOptions.WRITE)) {
            return opened.volume(BytePath.TOP, Volume.Reach.MOUNT, false);
        }
    }

    private static String pick(List<String> choices, long seed) {
        return choices.get(Math.floorMod(seed, choices.size()));
    }
}
