package io.jbtrfs.it.maintenance;

import static io.jbtrfs.it.maintenance.Stock.assertBothFail;
import static io.jbtrfs.it.maintenance.Stock.assertSame;
import static io.jbtrfs.it.maintenance.Stock.assertSameBut;
import static io.jbtrfs.it.maintenance.Stock.at;
import static io.jbtrfs.it.maintenance.Stock.json;
import static io.jbtrfs.it.maintenance.Stock.jsonOf;
import static io.jbtrfs.it.maintenance.Stock.without;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@KernelTest
class ScrubTest {
    private static final UnaryOperator<String> TIMELESS = without("Scrub started|Duration|Rate");
    /** What is in use on a writable filesystem changes by itself. */
    private static final UnaryOperator<String> TOTALLESS = without("Total to scrub");

    private static final int SIZE = 300_000;

    private static final long STARTED = 1_700_000_000;
    private static final String FINISHED = "canceled:0|finished:1";
    private static final String ABORTED = "canceled:1|finished:1";
    private static final String INTERRUPTED = "canceled:0|finished:0";

    private Pool pool;
    private long address;

    @BeforeEach
    void fill(Lab lab) throws IOException {
        pool = Pool.mirrored(lab);
        Path home = Btrfs.create(pool.top().resolve("home"));
        pool.write(home.resolve("bystander"), 100_000);
        address = pool.write(home.resolve("papers/thesis"), SIZE);
        Btrfs.snapshot(home, pool.top().resolve("monday"));
        Files.move(home.resolve("papers/thesis"), home.resolve("final"));
        Btrfs.snapshot(home, pool.top().resolve("tuesday"));
        Files.delete(home.resolve("final"));
        Btrfs.sync(pool.top());
    }

    @Test
    void printsWhatStockPrints() throws IOException {
        Path top = pool.top();
        assertSameBut(TOTALLESS, "scrub", "status", top);
        assertSame("scrub", "status", "-d", top);
        assertBothFail(2, "scrub", "cancel", top);
        pool.unmount();
        // A scrub of a writable filesystem commits, and so moves the blocks that the next one counts.
        top = pool.mount("ro");
        for (String flags : List.of("-Br", "-Brd", "-BrR", "-BrdR")) {
            assertSameBut(TIMELESS, "scrub", "start", flags, top);
        }
        assertSameBut(TIMELESS, "scrub", "start", "-Brf", "-c", 2, "-n", 4, pool.devices.getLast());
        assertBothFail(1, "scrub", "start", "-B", top);
        assertBothFail(1, "scrub", "start", "-B", "/proc");
        assertThat(Program.inProcess("scrub", "start", "-Brq", top).check().out())
                .isEmpty();
    }

    @Test
    void eachShowsTheOthersRecord() throws IOException {
        pool.unmount();
        pool.mount("ro");
        for (Program scrub : List.of(
                Program.btrfs("scrub", "start", "-Br", pool.top()),
                Program.inProcess("scrub", "start", "-Br", pool.top()))) {
            scrub.check();
            for (String flags : List.of("--iec", "-d", "-R", "-dR", "--raw", "--si", "--kbytes", "--gbytes")) {
                assertThat(assertSame("scrub", "status", flags, pool.top())).contains("finished");
            }
            assertSame("scrub", "status", pool.devices.getLast());
        }
        pool.unmount();
        pool.mount();
        Outcome theirs = Program.btrfs("scrub", "resume", pool.top()).run();
        Outcome ours = Program.inProcess("scrub", "resume", pool.top()).run();
        theirs.assertExit(2);
        ours.assertExit(2);
        assertThat(ours.out()).isEqualTo(theirs.out());
        assertThat(at(json("scrub", "status", pool.top()), "devices/1/status")).isEqualTo("finished");
    }

    /** A scrub this small takes 0 s or 1 s by chance, so the times are written into its record. */
    @Test
    void showsLongAndUnfinishedScrubsAsStockDoes() throws IOException {
        pool.unmount();
        Path top = pool.mount("ro");
        Program.btrfs("scrub", "start", "-Br", top).check();
        for (int seconds : List.of(0, 1, 7, 90_061)) {
            rewriteRecord(ending(0, seconds / 2, FINISHED), ending(0, seconds, FINISHED));
            for (String flag : List.of("-d", "--raw", "--si", "--iec", "--kbytes", "--gbytes")) {
                assertSame("scrub", "status", flag, top);
            }
        }
        for (String first : List.of(FINISHED, ABORTED, INTERRUPTED)) {
            for (String second : List.of(FINISHED, ABORTED, INTERRUPTED)) {
                rewriteRecord(ending(STARTED + 61, 5, first), ending(STARTED + 60, 9, second));
                assertSame("scrub", "status", top);
                assertSame("scrub", "status", "-d", top);
            }
        }
        rewriteRecord(ending(STARTED + 60, 5, FINISHED), ending(0, 9, FINISHED));
        assertThat(Program.inProcess("scrub", "status", top).check().out()).contains("Scrub resumed");
    }

    private static String ending(long resumed, int seconds, String state) {
        return "t_start:" + STARTED + "|t_resumed:" + resumed + "|duration:" + seconds + "|" + state;
    }

    private void rewriteRecord(String... endings) throws IOException {
        Path record = Pool.scrubRecordOf(pool.uuid);
        List<String> lines = new ArrayList<>(Files.readAllLines(record));
        for (int device = 1; device <= endings.length; device++) {
            String line = lines.get(device);
            lines.set(device, line.substring(0, line.indexOf("t_start:")) + endings[device - 1]);
        }
        Files.write(record, lines);
    }

    @Test
    void runsInTheBackgroundUntilCanceledAndThenResumes() throws IOException {
        Path top = pool.top();
        pool.write(top.resolve("ballast"), 60_000_000);
        pool.throttle(true);
        assertThat(at(json("scrub", "limit", top), "1/limit")).isEqualTo(512L << 10);
        assertThat(Program.inProcess("scrub", "start", top).check().out())
                .startsWith("scrub started on " + top + ", fsid " + pool.uuid);
        assertThat(at(json("scrub", "status", top), "status")).isEqualTo("running");
        Program.inProcess("scrub", "start", "-B", top).run().assertError("already running");

        assertThat(Program.inProcess("scrub", "cancel", top).check().out()).isEqualTo("scrub cancelled\n");
        assertThat(assertSameBut(TOTALLESS, "scrub", "status", top)).contains("aborted");

        List<Object> resume = List.of("scrub", "resume", "-B", top);
        for (Program program : List.of(Program.inProcess(resume), Program.btrfs(resume))) {
            try (Running resumed = program.start()) {
                Await.until(
                        "it runs again",
                        () -> at(json("scrub", "status", top), "status").equals("running"));
                Program.btrfs("scrub", "cancel", top).check();
                resumed.finish().assertExit(1);
            }
        }
        pool.throttle(false);
        Object done = json("scrub", "resume", "-B", top);
        assertThat(at(done, "status")).isEqualTo("finished");
        assertThat((Long) at(done, "data_bytes_scrubbed")).isGreaterThan(120_000_000);
        assertThat(assertSameBut(TOTALLESS, "scrub", "status", top)).contains("Scrub resumed");
    }

    @Test
    void theKernelRepairsOneBadCopy() throws IOException {
        pool.damage(address + 8192, 1);
        assertThat(assertSameBut(TIMELESS, "scrub", "start", "-Br", pool.mount("ro")))
                .contains("csum=1");
        pool.unmount();
        Outcome repair = Program.inProcess("scrub", "start", "-B", pool.mount()).check();
        assertThat(repair.out()).containsPattern("Corrected: +1\n +Uncorrectable: +0");
        assertThat(repair.err()).contains("corrected");
        pool.assertClean();
    }

    @Test
    void anImageIsRepairedWithoutRoot(Lab lab) throws IOException {
        for (String tree : List.of("257", "root", "extent", "chunk", "csum")) {
            pool.damage(pool.rootBlockOf(tree), 1);
        }
        pool.damage(address + 8192, 1);
        Pool.scribble(pool.devices.getLast(), 64 * Lab.MIB);
        pool.detach();

        List<FileTime> before = modified();
        Object found = json("scrub", "start", "-r", pool.image());
        assertThat(Stream.of("csum", "verify", "super", "corrected", "uncorrectable")
                        .map(kind -> at(found, kind + "_errors")))
                .containsExactly(1L, 5L, 1L, 0L, 0L);
        assertThat(modified()).isEqualTo(before);

        Path state = lab.directory();
        Program.of("chown", Program.NOBODY, state, pool.files).check();
        assertThat(Program.jbtrfs("scrub", "start", pool.image())
                        .unprivileged()
                        .env("XDG_STATE_HOME", state)
                        .check()
                        .out())
                .containsPattern("Corrected: +7\n +Uncorrectable: +0");
        assertThat(state.resolve("jbtrfs/scrub.status." + pool.uuid)).exists();
        pool.assertClean();
        Program.jbtrfs("scrub", "status", pool.top()).unprivileged().run().assertError("without root");
        assertThat(pool.top().resolve("tuesday/final")).hasBinaryContent(Data.noise(SIZE, SIZE));
    }

    private List<FileTime> modified() throws IOException {
        return List.of(
                Files.getLastModifiedTime(pool.files.getFirst()), Files.getLastModifiedTime(pool.files.getLast()));
    }

    @Test
    void damageToBothCopiesIsReportedWithTheFilesPaths() throws IOException {
        pool.damage(address + 8192, 2);
        Path top = pool.mount();
        Program.btrfs("scrub", "start", "-B", top).run().assertExit(3);
        Outcome mounted = Program.inProcess("scrub", "start", "-B", top).run();
        assertSameBut(TOTALLESS, "scrub", "status", top);
        pool.detach();
        for (Outcome scrub : List.of(
                mounted, Program.inProcess("scrub", "start", pool.image()).run())) {
            scrub.assertExit(3);
            assertThat(scrub.errorLine()).contains("uncorrectable");
            assertThat(scrub.out()
                            .lines()
                            .filter(line -> line.startsWith("Damaged:"))
                            .map(line -> line.substring(18)))
                    .as(scrub.toString())
                    .containsExactly(
                            "'papers/thesis' in snapshot 'monday': 4096 bad bytes on disk, from offset 8192",
                            "'final' in snapshot 'tuesday': 4096 bad bytes on disk, from offset 8192");
        }
        Object report = jsonOf(Program.inProcess("--format", "json", "scrub", "start", pool.image())
                .run());
        assertThat(at(report, "damaged/1/subvolume")).isEqualTo("tuesday");
        assertThat(at(report, "damaged/1/path")).isEqualTo("final");
    }

    @Test
    void aLostTreeBlockIsReportedWithItsSnapshot() throws IOException {
        pool.damage(pool.rootBlockOf(257), 2);
        pool.detach();
        Outcome scrub = Program.inProcess("scrub", "start", pool.image()).run();
        scrub.assertExit(3);
        assertThat(scrub.out()).contains("snapshot 'monday': tree block").doesNotContain("tuesday");
    }

    @Test
    void anImageIsNotRepairedWhileMountedOrIncomplete() throws IOException {
        Program.inProcess("scrub", "start", pool.image()).run().assertError(pool.files.getFirst());
        pool.detach();
        Program.inProcess("scrub", "start", pool.files.getFirst()).run().assertError("missing", "--device");
        Program.inProcess("scrub", "resume", pool.image()).run().assertExit(2);
    }

    @ParameterizedTest
    @CsvSource({
        "1, dup, dup, xxhash",
        "2, raid0, raid1, sha256",
        "4, raid10, raid10, blake2",
        "3, raid1c3, raid1c3, crc32c"
    })
    void anImageScrubReadsAsMuchAsTheKernels(int devices, String data, String metadata, String checksum, Lab lab)
            throws IOException {
        Pool other = new Pool(lab, devices, "-d", data, "-m", metadata, "--csum", checksum);
        long start = other.write(other.top().resolve("noise"), 3_000_000);
        other.unmount();
        Files.write(other.mount("compress=zstd").resolve("prose"), Data.prose(1, 1_000_000));
        long repairable = data.equals("raid0") ? 0 : 1;
        other.damage(start + 200 * 1024, (int) repairable);
        Object kernels = json("scrub", "start", "-Br", other.mount("ro"));
        other.detach();
        Object ours = json("scrub", "start", other.image());
        for (String counter : List.of("data_bytes_scrubbed", "tree_bytes_scrubbed", "csum_errors")) {
            assertThat(at(ours, counter)).as(counter).isEqualTo(at(kernels, counter));
        }
        assertThat(at(ours, "corrected_errors")).isEqualTo(repairable);
        other.assertClean();
    }
}
