package io.jbtrfs.it.bench;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A source with a workload as {@code src/1}, and a target at {@code dst}. Both are loop files on disk. */
final class Rig implements AutoCloseable {
    private static final String OPTIONS = "loop,compress=zstd,noatime";

    final Lab lab = new Lab();
    final Path home = lab.directory();
    private final Filler filler = new Filler(home.resolve("src/live"));

    Rig() throws IOException {
        Files.createSymbolicLink(home.resolve("jbtrfs"), Project.launcher());
        lab.keep(() -> shell(unmount("src") + unmount("dst")));
    }

    void fill(Workload workload, int size) throws IOException {
        shell(format("src") + mount("src"));
        Btrfs.create(home.resolve("src/live"));
        filler.fill(workload, size);
        snapshot("1");
    }

    Filler filler() {
        return filler;
    }

    void snapshot(String name) throws IOException {
        Btrfs.snapshot(home.resolve("src/live"), home.resolve("src").resolve(name));
    }

    /** Empties btrfs's caches. The loop file stays in the page cache. */
    void remountSource() throws IOException {
        shell(unmount("src") + mount("src"));
    }

    void remountSourceCold() throws IOException {
        shell(unmount("src") + "sync src.img; dd if=src.img iflag=nocache count=0 status=none;" + mount("src"));
    }

    void unmountSource() throws IOException {
        shell(unmount("src"));
    }

    void newImageTarget() throws IOException {
        shell(format("dst"));
    }

    void newMountedTarget() throws IOException {
        shell(format("dst") + mount("dst"));
    }

    /** A fast wrong answer is no result. */
    void assertReplica(String name) throws IOException {
        shell(unmount("dst") + mount("dst"));
        Trees.assertSame(home.resolve("src").resolve(name), home.resolve("dst").resolve(name));
    }

    Sample time(String script) throws IOException {
        return Sample.of(home, script);
    }

    String shell(String script) throws IOException {
        return Program.shell(home, script)
                .timeLimit(Duration.ofHours(1))
                .check()
                .out();
    }

    private static String format(String name) {
        return unmount(name) + "rm -f %1$s.img; truncate -s 30G %1$s.img; mkfs.btrfs -q %1$s.img;".formatted(name);
    }

    private static String mount(String name) {
        return "mkdir -p %1$s; mount -o %2$s %1$s.img %1$s;".formatted(name, OPTIONS);
    }

    private static String unmount(String name) {
        return "! mountpoint -q %1$s || umount %1$s;".formatted(name);
    }

    @Override
    public void close() {
        lab.close();
    }
}
