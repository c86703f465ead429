package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Creating, filling, growing and emptying an image. */
@KernelTest
final class ImageCommandsTest {
    @Test
    void aPlainAccountCreatesReceivesSendsAndDeletes(Lab lab) throws IOException {
        Path home = Files.setPosixFilePermissions(lab.directory(), PosixFilePermissions.fromString("rwxrwxrwx"));
        byte[] contents = Data.noise(1, 300_000);
        Program.shell(home, """
                "$1" image create a.img 64M
                "$1" image create b.img 64M
                "$1" receive a.img/x/y
                "$1" send a.img/x/./../x/y/one/ | "$1" receive b.img
                "$1" image delete a.img/x/y/one
                """, Project.launcher())
                .unprivileged()
                .input(Images.oneFile(lab, "one", contents))
                .check();
        assertThat(Files.getPosixFilePermissions(home.resolve("b.img")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        Btrfs.check(home.resolve("a.img"));
        Images.withKernel(
                lab,
                home.resolve("b.img"),
                top -> assertThat(top.resolve("one/file")).hasBinaryContent(contents));
    }

    @Test
    void createNeverOverwritesAndLeavesNothingWhenItFails(Lab lab) throws IOException {
        Path directory = lab.directory();
        Path taken = Files.writeString(directory.resolve("taken"), "precious");
        Path dangling = Files.createSymbolicLink(directory.resolve("dangling"), directory.resolve("absent"));
        Path fresh = directory.resolve("fresh");
        Program.inProcess("image", "create", taken, "1G").run().assertError(taken, "never overwritten");
        Program.inProcess("image", "create", dangling, "1G").run().assertError("never overwritten");
        Program.inProcess("image", "create", fresh, "1M").run().assertError("at least 64 MiB");
        Program.inProcess("image", "create", "--nodesize", "3K", fresh, "1G")
                .run()
                .assertError("node size");
        Program.inProcess("image", "create", fresh, "big").run().assertExit(2);
        assertThat(taken).hasContent("precious");
        assertThat(Trees.names(directory)).containsExactly("dangling", "taken");
    }

    @ParameterizedTest
    @ValueSource(strings = {"4K", "8K", "16K", "32K", "64K"})
    void everyNodeSizeGoesWithTheBlockGroupTree(String nodeSize, Lab lab) throws IOException {
        Path image = Images.create(lab, "64M", "--nodesize", nodeSize, "--block-group-tree");
        Btrfs.check(image);
        Images.receive(Images.oneFile(lab, "small", Data.noise(1, 5000)), image);
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> assertThat(Trees.names(top)).containsExactly("small"));
    }

    @Test
    void aFullImageLosesNothingAndWorksAgainOnceGrown(Lab lab) throws IOException {
        Path image = Images.create(lab, "64M");
        byte[] large = Data.noise(2, 70 << 20);
        Path stream = Images.oneFile(lab, "large", large);
        Images.receive(Images.oneFile(lab, "small", Data.noise(1, 5000)), image);
        Program.inProcess("receive", "-f", stream, image.resolve("new/directory"))
                .run()
                .assertError("is full", "image resize");
        assertThat(Images.allocatedBytes(image)).isLessThan(2 * Lab.MIB);
        Btrfs.check(image);

        Program.inProcess("image", "resize", image, "63M").run().assertError("can only grow");
        assertThat(Program.inProcess("image", "resize", "--format", "json", image, "+64M")
                        .check()
                        .out())
                .contains("\"size\" : 134217728");
        Images.receive(stream, image);
        Btrfs.check(image);
        // The data now lies all around the superblock's first mirror.
        Program.btrfs("check", "--super", "1", image).check();
        Images.withKernel(lab, image, top -> {
            assertThat(Trees.names(top)).containsExactly("large", "small");
            assertThat(Arrays.mismatch(Files.readAllBytes(top.resolve("large/file")), large))
                    .isEqualTo(-1);
        });

        Program.inProcess("image", "delete", image.resolve("large")).check();
        assertThat(Images.allocatedBytes(image)).isLessThan(2 * Lab.MIB);
        Btrfs.check(image);
    }

    @Test
    void aFullHostDiskLosesNothing(Lab lab) throws IOException {
        Path image = lab.tmpfs(4 * Lab.MIB).path().resolve("a.img");
        Program.inProcess("image", "create", image, "1G").check();
        Program.inProcess("receive", "-f", Images.oneFile(lab, "large", new byte[12 << 20]), image)
                .run()
                .assertError("disk that holds it is full");
        Images.receive(Images.oneFile(lab, "small", Data.noise(1, 1 << 20)), image);
        Btrfs.check(image);
    }

    @Test
    void anIncrementalTakesSpaceOnlyForItsChange(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path().resolve("history"));
        for (int i = 0; i < 2000; i++) {
            history.live().write("file " + i, Data.noise(i, i % 2 == 0 ? 2000 : 9000));
        }
        history.snapshot();
        history.live().write("file 777", "changed");
        history.snapshot();
        Path image = Images.create(lab, "1G");
        Images.receive(Images.stream(lab, history, 1), image);
        long full = Images.allocatedBytes(image);
        Images.receive(Images.stream(lab, history, 2), image);
        assertThat(full).isGreaterThan(15 * Lab.MIB);
        assertThat(Images.allocatedBytes(image) - full).isLessThan(Lab.MIB);
    }

    @Test
    void plainWritesAreCompressedOnRequest(Lab lab) throws IOException {
        byte[] prose = Data.prose(1, 4_000_001);
        Path stream = Images.oneFile(lab, "a", prose);
        Path image = Images.create(lab, "1G");
        Images.receive(stream, image, "--compress", "zstd");
        assertThat(Images.allocatedBytes(image)).isLessThan(prose.length * 2L / 3);
        Images.withKernel(lab, image, top -> {
            assertThat(top.resolve("a/file")).hasBinaryContent(prose);
            Program.inProcess("receive", "--compress", "zstd", "-f", stream, top)
                    .run()
                    .assertError("is for images");
        });
    }

    @Test
    void pathsAndDeletionsThatCannotWorkSayWhy(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Images.withKernel(lab, image, top -> {
            Btrfs.create(Btrfs.create(top.resolve("outer")).resolve("inner"));
            Btrfs.snapshot(top.resolve("outer"), top.resolve("frozen"));
            Files.createSymbolicLink(
                    top.resolve("link"),
                    Files.createDirectory(top.resolve("directory")).getFileName());
            Program.btrfs("subvolume", "set-default", Btrfs.create(top.resolve("default")))
                    .check();
        });
        Path stream = Images.oneFile(lab, "a", new byte[1]);
        Map.of(
                        "outer",
                        "holds the subvolume 'inner'",
                        "directory",
                        "not a subvolume",
                        "absent",
                        "No such file",
                        "default",
                        "default subvolume",
                        ".",
                        "name a subvolume",
                        "..",
                        "out of its image")
                .forEach((path, cause) -> assertFails(cause, "image", "delete", image + "/" + path));
        Map.of("link", "a symlink", "frozen", "read-only", "frozen/inner", "stub", ".jbtrfs-x", "reserved")
                .forEach((path, cause) -> assertFails(cause, "receive", "-f", stream, image.resolve(path)));
        Map.of(
                        "outer",
                        "not read-only",
                        "directory",
                        "not a subvolume",
                        "link/x",
                        "No such file",
                        "",
                        "name a snapshot")
                .forEach((path, cause) -> assertFails(cause, "send", "-f", lab.file("stream"), image.resolve(path)));
        assertFails("image create", "receive", "-f", stream, stream);
    }

    private static void assertFails(String cause, Object... arguments) {
        try {
            Program.inProcess(arguments).run().assertError(cause);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
