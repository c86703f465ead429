package io.jbtrfs.it.maintenance;

import static io.jbtrfs.it.maintenance.Stock.assertBothFail;
import static io.jbtrfs.it.maintenance.Stock.assertPrints;
import static io.jbtrfs.it.maintenance.Stock.assertSame;
import static io.jbtrfs.it.maintenance.Stock.at;
import static io.jbtrfs.it.maintenance.Stock.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@KernelTest
class QuotaTest {
    private Pool pool;
    private Path top;

    @BeforeEach
    void fill(Lab lab) throws IOException {
        pool = new Pool(lab, 1);
        top = pool.top();
        Path home = Btrfs.create(top.resolve("home"));
        pool.write(home.resolve("shared"), 3_000_000);
        pool.write(home.resolve("old"), 700_000);
        Btrfs.snapshot(home, Files.createDirectory(top.resolve("snapshots")).resolve("monday"));
        Files.delete(home.resolve("old"));
        pool.write(home.resolve("new"), 1_500_000);
    }

    private void ours(String command) throws IOException {
        json(List.of(command.split(" ", -1)), top);
    }

    private void arrangeGroups() throws IOException {
        for (String command : List.of(
                "quota enable",
                "quota rescan -w",
                "qgroup create 1/100",
                "qgroup create 1/7",
                "qgroup create 2/1",
                "qgroup create 0/99",
                "qgroup assign 0/256 1/100",
                "qgroup assign --no-rescan 257 1/100",
                "qgroup assign 0/256 1/7",
                "qgroup assign 1/100 2/1",
                "qgroup limit 1G 1/100",
                "qgroup limit -e 50m 0/256",
                "quota rescan -W",
                "quota rescan -w")) {
            ours(command);
        }
        Btrfs.sync(top);
    }

    @Test
    void showHasStocksColumnsUnitsAndOrder() throws IOException {
        assertBothFail(1, "qgroup", "show", top);
        arrangeGroups();
        for (String options : List.of(
                "--sync",
                "-p",
                "-c",
                "-r",
                "-e",
                "-pcre",
                "-re --raw",
                "--si",
                "--kbytes",
                "--si --mbytes",
                "--gbytes",
                "--tbytes",
                "--sort=-qgroupid",
                "--sort=excl,qgroupid",
                "--sort=-rfer,-qgroupid",
                "-r --sort=-max_rfer,+qgroupid",
                "-e --sort=max_excl,qgroupid",
                "--sort=excl",
                "--sort -excl",
                "--sort=-rfer")) {
            assertSame("qgroup", "show", List.of(options.split(" ", -1)), top);
        }
        assertSame("qgroup", "show", "-f", top.resolve("home"));
        assertSame("qgroup", "show", "-pF", top.resolve("home"));
        assertBothFail(1, "qgroup", "show", "--sort=size", top);
        assertThat(at(json("qgroup", "show", top), "2/max_exclusive")).isEqualTo(50 * Lab.MIB);

        String mounted = assertSame("qgroup", "show", "-pcre", top);
        pool.detach();
        assertPrints(mounted, text -> text, "qgroup", "show", "-pcre", pool.image());
    }

    @Test
    void everyChangeEndsAsItDoesWithStock() throws IOException {
        List<String> script = List.of(
                "qgroup create 1/1",
                "quota rescan",
                "quota enable",
                "quota rescan -W",
                "quota rescan -s",
                "quota rescan -w",
                "qgroup create 1/1",
                "qgroup create 1/1",
                "qgroup create x/1",
                "qgroup create 2/1",
                "qgroup assign 0/256 1/1",
                "qgroup assign 0/256 1/1",
                "qgroup assign 1/1 0/256",
                "qgroup assign 0/256 1/9",
                "qgroup assign --no-rescan 0/257 1/1",
                "quota rescan -w",
                "qgroup assign 1/1 2/1",
                "qgroup limit 10M 1/1",
                "qgroup limit -e 2g 1/1",
                "qgroup limit -c 5000 0/257",
                "qgroup limit none 1/1",
                "qgroup limit 1T",
                "qgroup limit lots 1/1",
                "qgroup limit 1G 1/9",
                "qgroup destroy 1/1",
                "qgroup remove 0/256 1/1",
                "qgroup remove 0/256 1/1",
                "qgroup remove 1/1 2/1",
                "qgroup destroy 2/1",
                "qgroup destroy 2/1",
                "qgroup create 0/99",
                "qgroup clear-stale",
                "quota disable");
        List<String> expected = transcript(script, Program::btrfs);
        List<String> actual = transcript(script, Program::inProcess);
        for (int i = 0; i < script.size(); i++) {
            assertThat(actual.get(i)).isEqualTo(expected.get(i));
        }
        assertThat(expected).anyMatch(step -> step.contains("10.00MiB")).anyMatch(step -> step.contains("<stale>"));
    }

    private List<String> transcript(List<String> script, Function<Object[], Program> tool) throws IOException {
        List<String> steps = new ArrayList<>();
        for (String command : script) {
            Outcome outcome = tool.apply(new Object[] {List.of(command.split(" ", -1)), top})
                    .run();
            Program.btrfs("quota", "rescan", "-W", top).run();
            steps.add(command + " exits " + outcome.exitCode() + "\n" + outcome.out()
                    + Program.btrfs("qgroup", "show", "--sync", "-pcre", top)
                            .run()
                            .out());
        }
        return steps;
    }

    @Test
    void sizesComeFromQgroupsOrFromAnImagesTrees() throws IOException {
        Program.inProcess("list", "--sizes", top).run().assertError("quota enable");
        Btrfs.snapshot(top.resolve("home"), top.resolve("tuesday"));
        for (int i = 0; i < 500; i++) {
            Files.write(top.resolve("home/small" + i), Data.noise(i, 1000));
        }
        Program.of("cp", "--reflink", top.resolve("home/new"), top.resolve("home/clone"))
                .check();
        pool.write(top.resolve("home/newest"), 900_000);
        Btrfs.snapshot(top.resolve("home"), top.resolve("wednesday"));
        Files.delete(top.resolve("home/newest"));
        ours("quota enable");
        ours("quota rescan -w");

        Map<Object, Object> expected = new HashMap<>();
        Pattern.compile("(?m)^0/\\d+ +\\d+ +(\\d+) +(home|tuesday|wednesday)$")
                .matcher(Program.btrfs("qgroup", "show", "--sync", "--raw", top)
                        .check()
                        .out())
                .results()
                .forEach(row -> expected.put(row.group(2), Long.valueOf(row.group(1))));
        assertThat(expected).hasSize(3);
        assertThat(sizesIn(top)).isEqualTo(expected);
        assertThat(Program.inProcess("list", "--sizes", top.resolve("snapshots"))
                        .check()
                        .out())
                .containsPattern("EXCLUSIVE\nmonday .* 700(.0)? KiB\n");
        ours("quota disable");
        pool.detach();
        assertThat(sizesIn(pool.files.getFirst())).isEqualTo(expected);
    }

    static Map<Object, Object> sizesIn(Object... location) throws IOException {
        Map<Object, Object> sizes = new HashMap<>();
        for (Object subvolume : (List<?>) at(json("list", "--sizes", location), "subvolumes")) {
            sizes.put(at(subvolume, "name"), at(subvolume, "exclusive_bytes"));
        }
        return sizes;
    }

    @Test
    void replicatingAndPruningLeaveNoStaleQgroup() throws IOException {
        ours("quota enable");
        Path series = Files.createDirectory(top.resolve("series"));
        Path replicas = Files.createDirectory(top.resolve("replicas"));
        for (int day = 1; day <= 3; day++) {
            Btrfs.snapshot(top.resolve("home"), series.resolve("home.2020010" + day));
        }
        Program.inProcess("replicate", series, replicas).check();
        ours("qgroup create 1/1");
        Program.inProcess("qgroup", "assign", replicas.resolve("home.20200101"), "1/1", top)
                .check();
        Program.inProcess("prune", replicas, "--keep", "1d", "--trust-clock").check();
        assertThat(Trees.names(replicas)).containsExactly("home.20200103");

        Await.until("the kernel has freed them", () -> {
            Program.btrfs("filesystem", "sync", top).check();
            return Program.btrfs("subvolume", "list", "-d", top).check().out().isBlank();
        });
        Await.until(
                "their qgroups are gone",
                () -> !Program.btrfs("qgroup", "show", "--sync", top)
                        .check()
                        .out()
                        .contains("stale"));
        assertThat(assertSame("qgroup", "show", top))
                .contains("replicas/home.20200103")
                .doesNotContain("replicas/home.20200101");
    }
}
