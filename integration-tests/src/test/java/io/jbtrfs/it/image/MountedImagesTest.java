package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Gate;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An image that the kernel has is recognised under any name and from any namespace, and its copy is not taken for it. */
@KernelTest
final class MountedImagesTest {
    /** From a container, any loop device of its size could pass for the image, also one of another checkout's tests. */
    private static String sizeOfItsOwn(int number) {
        long ofThisProcess = 8 * (ProcessHandle.current().pid() % 1000);
        return (65_536 + 4 * (ofThisProcess + number)) + "K";
    }

    /** As in a container, the image is seen at another path, and a different file at the path that was mounted. */
    @ParameterizedTest
    @CsvSource({
        "1, '', root",
        "2, /dev, root",
        "3, /sys, root",
        "4, /dev /sys, owner",
        "5, /dev /sys /proc/partitions, owner",
        "6, /dev, guest",
        "7, /dev /sys, guest"
    })
    void aContainerIsRefusedWhatTheHostHasMounted(int number, String hidden, String user, Lab lab) throws IOException {
        Path host = lab.directory();
        Path image = host.resolve("a.img");
        Path copy = host.resolve("copy.img");
        Program.inProcess("image", "create", image, sizeOfItsOwn(number)).check();
        Files.setPosixFilePermissions(image, PosixFilePermissions.fromString("rw-rw-rw-"));
        Program.of("chown", user.equals("owner") ? Program.NOBODY : 0, image).check();
        Program.of("cp", "-a", image, copy).check();
        Path stream = Images.oneFile(lab, "a", new byte[1]);
        try (Mount _ = lab.mount(image)) {
            receiveInContainer(lab, image, hidden, user).input(stream).run().assertError("a.img", "mounted");
            // Only the owner can ask who has a file open.
            if (!user.equals("guest")) {
                receiveInContainer(lab, copy, hidden, user).input(stream).check();
            }
        }
        receiveInContainer(lab, image, hidden, user).input(stream).check();
    }

    private static Program receiveInContainer(Lab lab, Path image, String hidden, String user) throws IOException {
        String script = """
                mount --bind "${1%/*}" inside
                mount -t tmpfs none "${1%/*}"
                [ "$3" = guest ] || cp -a inside/copy.img "${1%/*}/a.img"
                for place in $2; do
                    case $place in
                    /dev) for node in /dev/loop*; do mount --bind /dev/null "$node"; done ;;
                    /sys) mount -t tmpfs none /sys ;;
                    *) mount --bind /dev/null "$place" ;;
                    esac
                done
                [ "$3" = root ] && as= || as="setpriv --reuid=65534 --regid=65534 --clear-groups"
                exec $as "$4" receive "inside/${1##*/}"
                """;
        Path directory = lab.directory();
        Files.createDirectory(directory.resolve("inside"));
        // The namespace starts with copies of the other tests' mounts, which would keep those filesystems alive.
        String release = """
                findmnt -rno TARGET,SOURCE | awk '$2 ~ /^.dev.loop/ && $1 ~ /jbtrfs-lab-/ { print $1 }' | sort -r |
                    xargs -r umount --lazy || true
                """;
        return Program.of(
                        "unshare",
                        "--mount",
                        "bash",
                        "-euc",
                        release + script,
                        "bash",
                        image,
                        hidden,
                        user,
                        Project.launcher())
                .in(directory);
    }

    @Test
    void anotherNameOfTheFileMakesNoDifference(Lab lab) throws IOException {
        Path directory = lab.directory();
        Path image = directory.resolve("a.img");
        Program.inProcess("image", "create", image, sizeOfItsOwn(8)).check();
        Files.setPosixFilePermissions(image, PosixFilePermissions.fromString("rw-rw-rw-"));
        Path link = Files.createLink(directory.resolve("link.img"), image);
        Path stream = Images.oneFile(lab, "a", new byte[1]);
        try (Mount _ = lab.mount(image, "ro")) {
            Files.delete(image);
            Path renamed = Files.move(link, directory.resolve("renamed.img"));
            Program.inProcess("image", "resize", renamed, "+1M").run().assertError("is mounted");
            Program.jbtrfs("receive", renamed)
                    .unprivileged()
                    .input(stream)
                    .run()
                    .assertError("mounted");
        }
    }

    @Test
    void aFileThatIsSeenThroughAnOverlayIsRecognisedFromBothSides(Lab lab) throws IOException {
        Mount layers = lab.tmpfs(16 * Lab.MIB);
        Path upper = layers.directory("upper");
        Path merged = layers.directory("merged");
        Program.inProcess("image", "create", upper.resolve("a.img"), "64M").check();
        String options = "lowerdir=" + lab.directory() + ",upperdir=" + upper + ",workdir=" + layers.directory("work");
        Program.of("mount", "-t", "overlay", "-o", options, "overlay", merged).check();
        lab.keep(() -> Program.of("umount", "--lazy", merged).check());
        for (List<Path> sides : List.of(List.of(upper, merged), List.of(merged, upper))) {
            try (Mount _ = lab.mount(sides.getFirst().resolve("a.img"))) {
                Program.inProcess("image", "resize", sides.getLast().resolve("a.img"), "+1M")
                        .run()
                        .assertError("mounted");
            }
        }
    }

    @Test
    void aCopyIsWritableAlsoWhileAnotherRunHasItOpen(Lab lab) throws IOException {
        Path image = Images.create(lab, "64M");
        Path copy = lab.sparseFile(0);
        Program.of("cp", image, copy).check();
        Program.of("chown", Program.NOBODY, copy).check();
        try (Mount _ = lab.mount(image);
                Image _ = Image.open(HostPath.of(copy.toString()), ImageOptions.WRITE)) {
            Images.receive(Images.oneFile(lab, "a", new byte[1]), copy);
            Program.jbtrfs("image", "delete", copy.resolve("a")).unprivileged().check();
        }
    }

    @Test
    void twoWaysToOnePartitionAreToldFromTwoPartitions(Lab lab) throws IOException {
        Path image = Images.create(lab, "64M");
        Path disk = lab.sparseFile(129 * Lab.MIB);
        for (int start : List.of(1, 65)) {
            Program.of("dd", "if=" + image, "of=" + disk, "bs=1M", "seek=" + start, "conv=notrunc,sparse")
                    .check();
        }
        Path whole = lab.loopDevice(disk);
        Program.of("addpart", whole, 1, 2048, 131_072).check();
        Program.of("addpart", whole, 2, 133_120, 131_072).check();
        lab.keep(() -> Program.of("delpart", whole, 1).check());
        lab.keep(() -> Program.of("delpart", whole, 2).check());
        Path stream = Images.oneFile(lab, "a", new byte[1]);
        try (Mount _ = lab.mount(lab.loopDevice(disk, "--offset=1M", "--sizelimit=64M"))) {
            Program.inProcess("receive", "-f", stream, whole + "p1").run().assertError("is mounted");
            Program.inProcess("list", whole + "p1").run().assertError("is mounted");
            Images.receive(stream, Path.of(whole + "p2"));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMountThatBeginsMeanwhileStopsTheReceive(boolean staysMounted, Lab lab) throws IOException {
        Path image = Images.create(lab, "128M");
        byte[] contents = Data.noise(2, 12 << 20);
        Gate gate = new Gate(lab, 3 * Lab.MIB);
        try (Running receive = gate.stage()
                .input(Images.oneFile(lab, "a", Data.noise(1, 20 << 20)))
                .pipe(Program.inProcess("receive", image))
                .start()) {
            gate.awaitReached();
            Mount mount = lab.mount(image);
            if (!staysMounted) {
                new Editor(mount.path()).write("file", contents);
                mount.close();
            }
            gate.open();
            assertThat(receive.finish().errorLine()).containsAnyOf("is mounted", "ignores its lock");
            if (staysMounted) {
                new Editor(mount.path()).write("file", contents);
                mount.close();
            }
        }
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            assertThat(Trees.names(top)).containsExactly("file");
            assertThat(top.resolve("file")).hasBinaryContent(contents);
        });
    }
}
