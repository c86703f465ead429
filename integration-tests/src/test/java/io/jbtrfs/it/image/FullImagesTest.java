package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Room that the kernel has left in the wrong kind of chunk, or in a subvolume that it began to free, can be used. */
@KernelTest
final class FullImagesTest {
    private static final Pattern HALF_FREED = Pattern.compile("drop(_progress)? key \\([1-9]");

    @ParameterizedTest
    @ValueSource(strings = {"-m dup", "-m dup -d dup -O ^no-holes -R ^free-space-tree"})
    void partlyUsedChunksServeEitherKind(String options, Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB, options.split(" ", -1));
        Images.withKernel(lab, image, top -> Program.shell(top, """
                mkdir photos
                for ((i = 0; ; i++)); do fallocate -l 1M "photos/$i" || break; done
                sync -f .
                rm photos/*[1-9]
                """).check());
        History history = new History(lab.btrfs().path().resolve("history"));
        for (int i = 0; i < 20_000; i++) {
            if (i % 1000 == 0) {
                history.live().mkdir("mail " + i / 1000);
            }
            history.live().write("mail " + i / 1000 + "/" + i, Data.noise(i, 2000));
        }
        history.snapshot();
        for (int i = 1; i < 20; i++) {
            Program.of("rm", "-r", history.live().top().resolve("mail " + i)).check();
        }
        history.snapshot();
        history.live().write("film", Data.noise(1, (options.contains("-d dup") ? 80 : 170) << 20));
        history.snapshot();

        Images.receive(Images.stream(lab, history, 1), image);
        Btrfs.check(image);
        Images.receive(Images.stream(lab, history, 2), image);
        Program.inProcess("image", "delete", image.resolve("snap.1")).check();
        Images.receive(Images.stream(lab, history, 3), image);
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            Btrfs.assertReplica(history.snap(3), top.resolve("snap.3"));
            new Editor(top).write("by the kernel", Data.noise(2, 1 << 20));
            Images.deleteAndFree(top, top.resolve("snap.3"));
            Btrfs.balance(top);
            Btrfs.assertReplica(history.snap(2), top.resolve("snap.2"));
        });
        Btrfs.check(image);
    }

    static LongStream seeds() {
        return Soak.seeds(2, 12);
    }

    /** The seed says which of two related replicas goes, whether a balance came first, and when the kernel is stopped. */
    @ParameterizedTest
    @MethodSource("seeds")
    void whatTheKernelBeganToFreeIsFreed(long seed, Lab lab) throws IOException {
        History history = new History(lab.btrfs().path().resolve("history"));
        for (int number = 0; number < 2; number++) {
            for (int i = 0; i < 4000; i++) {
                if (number == 0 || i / 500 % 2 == 0) {
                    history.live().write("file " + i, Data.noise(i + number, i % 3 == 0 ? 5000 : 1500));
                }
            }
            history.snapshot();
        }
        Path whole = Images.create(lab, "512M", "--nodesize", "4K");
        Images.receive(Images.stream(lab, history, 1), whole);
        Images.receive(Images.stream(lab, history, 2), whole);
        if (seed % 4 >= 2) {
            Images.withKernel(lab, whole, Btrfs::balance);
        }
        int gone = 1 + (int) (seed % 2);
        Path image = halfFreed(lab, whole, "snap." + gone, new SplittableRandom(seed));

        Images.receive(Images.oneFile(lab, "next", new byte[1]), image);
        assertThat(Images.dumpTree(image, "root")).doesNotContain("ORPHAN_ITEM");
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            Btrfs.assertReplica(history.snap(3 - gone), top.resolve("snap." + (3 - gone)));
            Images.deleteAndFree(top, top.resolve("snap." + (3 - gone)));
        });
        Btrfs.check(image);
        assertThat(Images.dumpTree(image, "extent")).doesNotContain("flags DATA\n");
    }

    /**
     * Stops the kernel's cleaner while it is at work, and starts again if that was too early or too late. The cleaner
     * would be done in a few milliseconds, so one file first gets so many extents that it lingers there.
     */
    private static Path halfFreed(Lab lab, Path whole, String name, SplittableRandom random) throws IOException {
        for (int attempt = 0; attempt < 30; attempt++) {
            Path image = lab.sparseFile(0);
            Program.of("cp", "--sparse=always", whole, image).check();
            try (Mount mount = lab.mount(image)) {
                Program.shell(
                                mount.path(),
                                """
                        btrfs property set -f "$1" ro false
                        xfs_io -t -c 'pwrite 0 4k' -c fsync "$1/$2"
                        for ((size = 4096; size < $3; size *= 2)); do
                            xfs_io -c "reflink /proc/self/fd/0 0 $size $size" "$1/$2" < "$1/$2"
                        done
                        sync -f .
                        renice -n -20 $$
                        btrfs subvolume delete "$1"
                        btrfs filesystem sync .
                        sleep 0.005
                        mount -o remount,ro "$PWD"
                        """,
                                name,
                                "file " + random.nextInt(4000),
                                (256 * Lab.MIB) << Math.min(attempt, 2))
                        .check();
            }
            if (HALF_FREED.matcher(Images.dumpTree(image, "root")).find()) {
                return image;
            }
            Files.delete(image);
        }
        throw new AssertionError("the kernel was never caught halfway");
    }
}
