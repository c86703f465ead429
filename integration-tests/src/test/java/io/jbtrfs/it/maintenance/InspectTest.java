package io.jbtrfs.it.maintenance;

import static io.jbtrfs.it.maintenance.Stock.assertBothFail;
import static io.jbtrfs.it.maintenance.Stock.assertPrints;
import static io.jbtrfs.it.maintenance.Stock.assertSame;
import static io.jbtrfs.it.maintenance.Stock.assertSameBut;
import static io.jbtrfs.it.maintenance.Stock.at;
import static io.jbtrfs.it.maintenance.Stock.json;
import static io.jbtrfs.it.maintenance.Stock.without;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@KernelTest
class InspectTest {
    private static final String INSPECT = "inspect-internal";
    /** The first line names the program. */
    private static final UnaryOperator<String> UNSIGNED = without("btrfs-progs v|jbtrfs$");

    private static Pool pool;
    private static Path device;
    private static long address;

    /** Has most kinds of item, and trees of three levels. */
    @BeforeAll
    static void fill(Lab lab) throws IOException {
        pool = new Pool(lab, 1, "--nodesize", "4096", "--label", "backups");
        device = pool.devices.getFirst();
        Path home = Btrfs.create(pool.top().resolve("home"));
        address = pool.write(home.resolve("papers/thesis"), 200_000);
        pool.write(pool.top().resolve("loose"), 10_000);
        Files.write(home.resolve("prose.txt"), Data.prose(1, 300_000));
        Program.shell(home, """
                btrfs quota enable . && btrfs quota rescan -w .
                btrfs qgroup create 1/1 . && btrfs qgroup assign 0/256 1/1 . && btrfs qgroup limit 1G 1/1 .
                ln papers/thesis link && ln -s papers symlink && mkfifo fifo && mknod null c 1 3
                setfattr -n user.colour -v blue link
                fallocate -l 1M reserved && truncate -s 1M sparse
                touch packed && chattr +c packed && cat prose.txt > packed
                mkdir many && for i in {1..400}; do printf '%0900d' $i > many/$i; done
                for i in {1..24}; do ln many/1 many/$(printf '%0200d' $i); done
                btrfs subvolume create papers/nested
                btrfs subvolume snapshot -r . ../monday
                rm many/2?? && cp --reflink link clone
                mkdir ../replicas && btrfs -q send ../monday | btrfs -q receive ../replicas
                btrfs filesystem mkswapfile --size 16M ../swap
                """).check();
        pool.unmount();
    }

    @AfterEach
    void unmount() throws IOException {
        pool.unmount();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--", "-f", "-a", "-fa", "-s 1", "--bytenr 67108864", "-F -s 1", "-s 65536"})
    void dumpSuper(String options) throws IOException {
        assertSame(INSPECT, "dump-super", List.of(options.split(" ", -1)), device);
    }

    @Test
    void dumpSuperShowsDamageAndRefusesOtherFiles(Lab lab) throws IOException {
        Path image = lab.btrfsImage(200 * Lab.MIB, "--csum", "sha256");
        assertSame(INSPECT, "dump-super", image, device);
        try (RandomAccessFile file = new RandomAccessFile(image.toFile(), "rw")) {
            file.seek(65_536 + 300);
            file.write('x');
        }
        assertThat(assertSame(INSPECT, "dump-super", image)).contains("DON'T MATCH");
        assertBothFail(1, INSPECT, "dump-super", lab.sparseFile(Lab.MIB));
        assertThat(at(json(INSPECT, "dump-super", device), "0/label")).isEqualTo("backups");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--",
                "-e",
                "-d",
                "-r",
                "-R",
                "-u",
                "--dfs -t 256",
                "-t root",
                "-t chunk",
                "-t QUOTA_TREE",
                "-t fs",
                "--csum-headers -t dev",
                "--csum-items -t csum",
                "--noscan -t extent"
            })
    void dumpTree(String options) throws IOException {
        assertSameBut(UNSIGNED, INSPECT, "dump-tree", List.of(options.split(" ", -1)), device);
    }

    /** Stock shows those of subvolumes all the same. */
    @Test
    void dumpTreeHidesAllNames() throws IOException {
        assertThat(assertSameBut(
                        without("btrfs-progs v|jbtrfs$|root (back)?ref key"),
                        INSPECT,
                        "dump-tree",
                        "--hide-names",
                        device))
                .doesNotContain("monday", "thesis", "blue");
    }

    @Test
    void dumpTreeOfBlocksAndAsJson() throws IOException {
        long block = pool.rootBlockOf(256);
        assertThat(assertSameBut(UNSIGNED, INSPECT, "dump-tree", "-b", block, device))
                .contains("level 2");
        assertSameBut(UNSIGNED, INSPECT, "dump-tree", "--follow", "-b", block, device);
        assertBothFail(1, INSPECT, "dump-tree", "-t", "oak", device);
        assertThat((List<?>) json(INSPECT, "dump-tree", device))
                .filteredOn(piece -> at(piece, "kind").equals("item"))
                .hasSize((int) Program.btrfs(INSPECT, "dump-tree", device)
                        .check()
                        .out()
                        .lines()
                        .filter(line -> line.startsWith("\titem "))
                        .count());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-d raid10 -m raid1c3",
                "-d raid5 -m raid6",
                "-M -O ^no-holes,^skinny-metadata -R ^free-space-tree"
            })
    void otherLayouts(String options, Lab lab) throws IOException {
        Pool other = new Pool(lab, 4, options.split(" ", -1));
        other.write(other.top().resolve("file"), 500_000);
        assertSame("device", "usage", other.top());
        assertSame(INSPECT, "min-dev-size", "--id", 2, other.top());
        other.unmount();
        assertSameBut(UNSIGNED, INSPECT, "dump-tree", other.devices);
        assertSame(INSPECT, "dump-super", "-f", other.devices);
    }

    @Test
    void onlyTheSuperblockOfAMountedDeviceIsRead() throws IOException {
        pool.mount("ro");
        assertSame(INSPECT, "dump-super", device);
        Program.inProcess(INSPECT, "dump-tree", device).run().assertError("unmount it");
        Program.inProcess(INSPECT, "tree-stats", device).run().assertError("unmount it");
    }

    @Test
    void treeStats() throws IOException {
        assertSameBut(without("Total read time"), INSPECT, "tree-stats", device);
        assertSameBut(without("Total read time"), INSPECT, "tree-stats", "-b", device);
        assertThat((List<?>) at(json(INSPECT, "tree-stats", "-t", 256, device), "0/blocks_on_levels"))
                .hasSize(3);
    }

    /** Debian's btrfs-progs has no list-chunks, so its dump of the device tree is the judge. */
    @Test
    void listChunks() throws IOException {
        List<String> expected = Pattern.compile("DEV_EXTENT (\\d+)\\).*\n.*\n.*chunk_offset (\\d+) length (\\d+)")
                .matcher(Program.btrfs(INSPECT, "dump-tree", "-t", "dev", device)
                        .check()
                        .out())
                .results()
                .map(extent -> extent.group(1) + " " + extent.group(2) + " " + extent.group(3))
                .toList();
        assertThat(((List<?>) json(INSPECT, "list-chunks", device))
                        .stream()
                                .map(row -> at(row, "physical_start") + " " + at(row, "logical_start") + " "
                                        + at(row, "length")))
                .isNotEmpty()
                .isEqualTo(expected);
        String unmounted = Program.inProcess(INSPECT, "list-chunks", "--sort", "usage", device)
                .check()
                .out();
        assertThat(unmounted).contains("Metadata/DUP", "Data/single");
        assertPrints(unmounted, text -> text, INSPECT, "list-chunks", "--sort", "usage", pool.mount("ro"));
    }

    @Test
    void numbersResolveAsWithStockMountedOrNot() throws IOException {
        Path top = pool.mount("ro");
        Object inode = Files.getAttribute(top.resolve("home/link"), "unix:ino");
        Object linkedOften = Files.getAttribute(top.resolve("home/many/1"), "unix:ino");
        long packed = Extents.of(top.resolve("home/packed")).all().getLast().address();
        List<String> queries = List.of(
                "rootid @",
                "rootid @/monday",
                "rootid @/home/papers",
                "rootid @/home/papers/nested",
                "inode-resolve " + inode + " @/home",
                "inode-resolve " + inode + " @/monday",
                "logical-resolve "
                        + Extents.of(top.resolve("loose")).all().getFirst().address() + " @",
                "logical-resolve -P " + (address + 8192) + " @",
                "logical-resolve -Po " + (address + 8192) + " @",
                "logical-resolve -s 65536 -P " + packed + " @",
                "subvolid-resolve 256 @",
                "subvolid-resolve 257 @",
                "subvolid-resolve 259 @",
                "min-dev-size @");
        Map<String, String> answers = new LinkedHashMap<>();
        for (String query : queries) {
            answers.put(query, assertSameBut(InspectTest::sorted, INSPECT, words(query, top)));
            assertThat(json(INSPECT, words(query, top))).isNotNull();
        }
        // Stock's buffer holds only some of these.
        assertThat(Program.inProcess(INSPECT, "inode-resolve", linkedOften, top.resolve("home"))
                        .check()
                        .out()
                        .lines())
                .hasSize(25);
        for (String query : List.of(
                "inode-resolve 99999 @", "logical-resolve 4096 @", "subvolid-resolve 9999 @", "rootid @/absent")) {
            assertBothFail(1, INSPECT, words(query, top));
        }
        // Stock gives these only if each subvolume has a mount of its own.
        String users = "@/home/clone\n@/home/link\n@/home/papers/thesis\n@/monday/link\n@/monday/papers/thesis";
        assertPrints(users.replace("@", top.toString()), InspectTest::sorted, INSPECT, "logical-resolve", address, top);
        pool.unmount();
        assertPrints(
                users.replace("@", device.toString()),
                InspectTest::sorted,
                INSPECT,
                "logical-resolve",
                address,
                device);
        for (String query : queries) {
            assertPrints(
                    sorted(answers.get(query).replace(top.toString(), device.toString())),
                    InspectTest::sorted,
                    INSPECT,
                    words(query, device));
        }
    }

    private static String sorted(String text) {
        return text.lines().sorted().collect(Collectors.joining("\n"));
    }

    private static List<String> words(String query, Path top) {
        return List.of(query.replace("@", top.toString()).split(" ", -1));
    }

    @Test
    void questionsAboutAFile() throws IOException {
        Path top = pool.mount();
        assertSame(INSPECT, "map-swapfile", top.resolve("swap"));
        assertSame(INSPECT, "rootid", top.resolve("home/link"));
        String offset = assertSame(INSPECT, "map-swapfile", "-r", top.resolve("swap"));
        assertThat(at(json(INSPECT, "map-swapfile", top.resolve("swap")), "resume_offset"))
                .hasToString(offset.strip());
        assertBothFail(1, INSPECT, "map-swapfile", top.resolve("home/link"));
    }
}
