package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Deleting works when something else has filled the disk that holds the image, and again when it has filled it again. */
@KernelTest
final class FullHostTest {
    /** An image that 0.1.0 wrote has no reserve. */
    @ParameterizedTest
    @CsvSource({
        "ext4, true", "xfs, true", "tmpfs, true", "btrfs, true",
        "ext4, false", "xfs, false", "tmpfs, false", "btrfs, false"
    })
    void deletingAndPruning(String filesystem, boolean hasReserve, Lab lab) throws IOException {
        Path host = host(lab, filesystem);
        Path image = host.resolve("a.img");
        Program.inProcess("image", "create", image, "1G").check();
        for (int day = 1; day <= 4; day++) {
            Images.receive(Images.oneFile(lab, "home.2026010" + day, Data.noise(day, 3 << 20)), image);
        }
        if (!hasReserve) {
            Program.of("fallocate", "--punch-hole", "-o", "128K", "-l", "896K", image)
                    .check();
        }
        Path tooLarge = Images.oneFile(lab, "large", Data.noise(0, 8 << 20));
        fill(host);
        Program.inProcess("receive", "-f", tooLarge, image).run().assertError("disk that holds it is full");
        fill(host);
        Program.inProcess("image", "delete", image.resolve("home.20260102")).check();
        fill(host);
        Program.inProcess("prune", "--trust-clock", "--keep", "0d", image).check();

        assertThat(Images.allocatedBytes(image)).isLessThan(5 * Lab.MIB);
        Files.delete(host.resolve("other"));
        Btrfs.check(image);
        assertThat(Program.inProcess("scrub", "start", "-B", "-r", image)
                        .check()
                        .out())
                .contains("no errors found");
        Images.withKernel(lab, image, top -> {
            assertThat(Trees.names(top)).containsExactly("home.20260104");
            assertThat(top.resolve("home.20260104/file")).hasBinaryContent(Data.noise(4, 3 << 20));
            Files.writeString(top.resolve("note"), "written by the kernel");
        });
    }

    /** An ext4 keeps its last blocks for root, so what a plain account gives back is not its own again. */
    @Test
    void aHostThatKeepsWhatItIsGivenCostsNoReplica(Lab lab) throws IOException {
        Path host = host(lab, "ext4");
        Path image = host.resolve("a.img");
        Program.inProcess("image", "create", image, "1G").check();
        for (String name : List.of("a", "b", "c")) {
            Images.receive(Images.oneFile(lab, name, Data.noise(1, 1 << 20)), image);
        }
        Program.inProcess("image", "delete", image.resolve("c")).check();
        Program.of("chown", Program.NOBODY, image).check();
        fill(host);
        Program.jbtrfs("image", "delete", image.resolve("a"))
                .unprivileged()
                .run()
                .assertError("disk that holds it is full");
        Btrfs.check(image);
        assertThat(Program.btrfs("inspect-internal", "dump-super", "-s", "1", image)
                        .check()
                        .out())
                .as("the second superblock")
                .contains("_BHRfS_M [match]");
        Program.inProcess("image", "delete", image.resolve("a")).check();
        assertThat(Program.inProcess("scrub", "start", "-B", "-r", image)
                        .check()
                        .out())
                .contains("no errors found");
    }

    private static Path host(Lab lab, String filesystem) throws IOException {
        if (filesystem.equals("tmpfs")) {
            return lab.tmpfs(40 * Lab.MIB).path();
        }
        Path disk = lab.sparseFile((filesystem.equals("xfs") ? 300 : 128) * Lab.MIB);
        Program.of("mkfs." + filesystem, "-q", disk).check();
        return lab.mount(disk).path();
    }

    private static void fill(Path host) throws IOException {
        Program.shell(host, """
                for size in 1M 4K 4K; do
                    dd if=/dev/zero of=other bs=$size oflag=append conv=notrunc 2>&1 | grep 'No space left' || true
                    sync -f .
                done
                """).check();
        assertThat(Files.getFileStore(host).getUsableSpace()).isLessThan(2 * Lab.MIB);
    }
}
