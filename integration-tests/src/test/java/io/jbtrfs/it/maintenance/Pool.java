package io.jbtrfs.it.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A filesystem on loop devices of its own, which a test can mount, damage, and turn back into plain files. */
final class Pool implements Closeable {
    static final long DEVICE_SIZE = 400 * Lab.MIB;

    private static final Pattern COPY = Pattern.compile("(?m)^mirror \\d+ logical \\d+ physical (\\d+) device (\\S+)$");

    final List<Path> files = new ArrayList<>();
    final List<Path> devices = new ArrayList<>();
    final String uuid = UUID.randomUUID().toString();

    private final Lab lab;
    private Mount mount;

    /** It starts out mounted. */
    Pool(Lab lab, int deviceCount, String... mkfsOptions) throws IOException {
        this.lab = lab;
        for (int i = 0; i < deviceCount; i++) {
            files.add(lab.sparseFile(DEVICE_SIZE));
        }
        lab.keep(this);
        attach();
        Program.of("mkfs.btrfs", "-q", "-K", "-U", uuid, List.of(mkfsOptions), devices)
                .check();
        mount();
    }

    static Pool mirrored(Lab lab) throws IOException {
        return new Pool(lab, 2, "-d", "raid1", "-m", "raid1");
    }

    Path top() {
        return mount.path();
    }

    Path mount(String... options) throws IOException {
        if (devices.isEmpty()) {
            attach();
        }
        List<String> all = new ArrayList<>(List.of(options));
        all.add("noatime");
        devices.forEach(device -> all.add("device=" + device));
        mount = lab.mount(devices.getFirst(), all.toArray(String[]::new));
        return top();
    }

    void unmount() throws IOException {
        mount.close();
    }

    /** Leaves only the files. */
    void detach() throws IOException {
        if (mount != null) {
            unmount();
        }
        while (!devices.isEmpty()) {
            Path device = devices.removeLast();
            // It fails if the kernel never knew the device.
            Program.btrfs("device", "scan", "--forget", device).run();
            Program.of("losetup", "--detach", device).check();
        }
    }

    private void attach() throws IOException {
        for (Path file : files) {
            devices.add(Path.of(Program.of("losetup", "--find", "--show", file)
                    .check()
                    .out()
                    .strip()));
        }
    }

    /** The operands that name it while it is detached. */
    List<Object> image() {
        List<Object> words = new ArrayList<>(List.of(files.getFirst()));
        files.stream().skip(1).forEach(file -> words.addAll(List.of("--device", file)));
        return words;
    }

    /** Writes noise to the disk, and gives its address. */
    long write(Path file, int size) throws IOException {
        Files.createDirectories(file.getParent());
        Files.write(file, Data.noise(size, size));
        Btrfs.sync(top());
        return Extents.of(file).all().getFirst().address();
    }

    /** Unmounts, and overwrites the start of that many copies of a sector or tree block. */
    void damage(long address, int copies) throws IOException {
        unmount();
        List<MatchResult> places = COPY.matcher(
                        Program.of("btrfs-map-logical", "-l", address, "-b", 4096, devices.getFirst())
                                .check()
                                .out())
                .results()
                .limit(copies)
                .toList();
        assertThat(places).hasSize(copies);
        for (MatchResult place : places) {
            scribble(Path.of(place.group(2)), Long.parseLong(place.group(1)));
        }
    }

    static void scribble(Path device, long offset) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(device.toFile(), "rws")) {
            out.seek(offset);
            out.write(Data.noise(-1, 4096));
        }
    }

    /** Unmounts, and gives the address of a tree's root block. */
    long rootBlockOf(Object tree) throws IOException {
        unmount();
        Matcher block = Pattern.compile("(?m)^(?:leaf|node) (\\d+)")
                .matcher(Program.btrfs("inspect-internal", "dump-tree", "-t", tree, devices.getFirst())
                        .check()
                        .out());
        assertThat(block.find()).isTrue();
        return Long.parseLong(block.group(1));
    }

    /** Stock finds every copy of everything good, both offline and through the kernel. */
    void assertClean() throws IOException {
        unmount();
        if (devices.isEmpty()) {
            attach();
        }
        Btrfs.check(devices.getFirst());
        assertThat(Program.btrfs("scrub", "start", "-Br", mount()).check().out())
                .contains("no errors found");
    }

    /** Slows scrubs and replacements down to a crawl, or lets them run. */
    void throttle(boolean slow) throws IOException {
        Program.inProcess("scrub", "limit", "--all", "--limit", slow ? "512K" : "0", top())
                .check();
    }

    static Path scrubRecordOf(Object uuid) {
        return Path.of("/var/lib/btrfs/scrub.status." + uuid);
    }

    static void forgetScrubsOf(Object uuid) throws IOException {
        Files.deleteIfExists(scrubRecordOf(uuid));
    }

    @Override
    public void close() throws IOException {
        detach();
        forgetScrubsOf(uuid);
    }
}
