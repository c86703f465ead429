package io.jbtrfs.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What bin/bench runs. Its name keeps it out of the tests, and it judges no time. */
@KernelTest
class Benchmark {
    static final int RUNS = Integer.getInteger("jbtrfs.runs", 3);

    private static final List<String> CHOSEN =
            List.of(System.getProperty("jbtrfs.bench", "").split(",", -1));
    private static final List<String> PARTS = List.of("start", "local", "cold", "network", "streams", "growth");
    private static final List<Workload> RACED =
            List.of(Workload.SMALL, Workload.REFLINKS, Workload.NIGHTLY, Workload.PACKED, Workload.LARGE);
    private static final List<Workload> GROWN =
            List.of(Workload.SMALL, Workload.DIRECTORY, Workload.EXTENTS, Workload.REFERENCES);

    private final Report report = new Report();

    @Test
    void measure() throws IOException {
        if (wants("start")) {
            start();
        }
        for (Workload workload : RACED) {
            if (wants(workload)
                    && Stream.of("local", "cold", "network", "streams").anyMatch(Benchmark::wants)) {
                race(workload);
            }
        }
        for (Workload workload : GROWN) {
            if (wants(workload) && wants("growth")) {
                new Growth(report).tenfold(workload);
            }
        }
        assertThat(report.toString()).as("the figures for %s", CHOSEN).isNotEmpty();
        Files.writeString(
                Files.createDirectories(Project.root().resolve("target")).resolve("benchmark.md"), report.toString());
    }

    private static boolean wants(String part) {
        return CHOSEN.contains(part) || Collections.disjoint(CHOSEN, PARTS);
    }

    private static boolean wants(Workload workload) {
        return CHOSEN.contains(workload.label())
                || Arrays.stream(Workload.values()).map(Workload::label).noneMatch(CHOSEN::contains);
    }

    private void race(Workload workload) throws IOException {
        try (Rig rig = new Rig()) {
            Race race = new Race(rig, workload, report);
            if (wants("local")) {
                race.local();
            }
            if (wants("cold")) {
                race.cold();
            }
            if (wants("network")) {
                race.network();
            }
            if (wants("streams")) {
                race.streams();
            }
        }
    }

    private void start() throws IOException {
        try (Rig rig = new Rig()) {
            Path jdk = Path.of(System.getProperty("java.home"), "bin");
            Files.writeString(rig.home.resolve("Empty.java"), "class Empty { public static void main(String[] a) {} }");
            rig.shell(jdk.resolve("javac") + " Empty.java");
            List<Sample> best = Sample.best(
                    RUNS,
                    () -> rig.time("for _ in {1..10}; do " + jdk.resolve("java") + " Empty; done"),
                    () -> rig.time("for _ in {1..10}; do ./jbtrfs --version; done"));
            double empty = best.getFirst().seconds();
            double ours = best.getLast().seconds();
            report.row(
                    "| Empty Java program, ms | `jbtrfs --version`, ms | Times as long |",
                    Math.round(empty * 100),
                    Math.round(ours * 100),
                    ours / empty);
        }
    }
}
