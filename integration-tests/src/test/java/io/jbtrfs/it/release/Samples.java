package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A directory with what a release stored. Its source.img is mounted on source, and its disk.img on disk. */
final class Samples {
    /** How the samples name their own directory, wherever it is. It works for a process that runs there. */
    static final String HERE = "/proc/self/cwd";

    static final String SNAPSHOTS = "source/snapshots";
    static final String USERS_SCRUBS = "user-state/jbtrfs";
    static final Path ROOTS_SCRUBS = Path.of("/var/lib/btrfs");

    private static final ZonedDateTime FIRST_NIGHT = ZonedDateTime.parse("2040-01-01T03:00Z");
    private static final List<String> FILESYSTEMS = List.of("source", "disk");
    private static final List<String> TAR = List.of(
            "tar", "--xz", "--sparse", "--format=posix", "--numeric-owner", "--xattrs", "--xattrs-include=user.*");

    private final Path top;
    private final List<Mount> mounts = new ArrayList<>();

    private Samples(Lab lab) throws IOException {
        // Two copies of one filesystem cannot reliably be mounted at once, by another checkout's tests either.
        lab.keep(FileChannel.open(
                        Path.of(System.getProperty("java.io.tmpdir"), "jbtrfs-samples.lock"),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE))
                .lock();
        top = lab.directory();
    }

    static Samples empty(Lab lab) throws IOException {
        Samples samples = new Samples(lab);
        for (String name : FILESYSTEMS) {
            samples.shell("truncate -s 256M $1.img; mkfs.btrfs -q -m single $1.img", name);
        }
        return samples.mount(lab);
    }

    static Samples unpack(Path archive, Lab lab) throws IOException {
        Samples samples = new Samples(lab);
        Program.of(TAR, "-xf", archive).in(samples.top).check();
        String scrubRecord = Trees.names(samples.path(USERS_SCRUBS)).getFirst();
        lab.keep(() -> Files.deleteIfExists(ROOTS_SCRUBS.resolve(scrubRecord)));
        return samples.mount(lab);
    }

    private Samples mount(Lab lab) throws IOException {
        for (String name : FILESYSTEMS) {
            mounts.add(lab.mount(path(name + ".img"), "noatime"));
            Files.createSymbolicLink(path(name), mounts.getLast().path());
        }
        return this;
    }

    /** Unmounts the filesystems, and so is the last use of these samples. */
    void pack(Path archive) throws IOException {
        for (Mount mount : mounts) {
            Btrfs.sync(mount.path());
            Program.of("fstrim", mount.path()).check();
            mount.close();
        }
        shell("rm \"$@\"", FILESYSTEMS);
        Program.of(TAR, "-cf", archive, ".").in(top).env("XZ_OPT", "-9e").check();
    }

    Path path(String name) {
        return top.resolve(name);
    }

    String read(String name) throws IOException {
        return Files.readString(path(name)).strip();
    }

    Outcome shell(String script, Object... arguments) throws IOException {
        return Program.shell(top, script, arguments).check();
    }

    Program start(Path launcher, Object... arguments) {
        return Program.of(launcher, arguments).in(top);
    }

    /** Nights count from 1. The samples have the snapshots of three, and replicas of the first two. */
    static ZonedDateTime night(int number) {
        return FIRST_NIGHT.plusDays(number - 1);
    }

    static String name(int night) {
        return "home." + DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmm").format(night(night));
    }

    Path snapshot(int night) {
        return path(SNAPSHOTS).resolve(name(night));
    }

    /** The directory holds exact replicas of the first so many snapshots, and nothing else. */
    void assertReplicas(int nights, Path directory) throws IOException {
        assertThat(Trees.names(directory))
                .isEqualTo(
                        IntStream.rangeClosed(1, nights).mapToObj(Samples::name).toList());
        for (int night = 1; night <= nights; night++) {
            Btrfs.assertReplica(snapshot(night), directory.resolve(name(night)));
        }
    }
}
