package io.jbtrfs.it.jobs;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.stream.IntStream;

/** A subvolume {@code home}, a directory for its snapshots, two empty targets and a jobs file. */
final class Workspace {
    /** Far enough from today that a test never depends on the real clock. A Monday. */
    static final ZonedDateTime START = ZonedDateTime.parse("2040-01-02T03:00Z");

    static final String JOB = """
            [[job]]
            name = "home"
            subvolume = "$HOME"
            snapshots = "$SNAPSHOTS"
            """;
    static final String NAS = "[[job.target]]\nlocation = \"$NAS\"\n";
    static final String USB = "[[job.target]]\nlocation = \"$USB\"\n";
    static final String LATEST = "keep-min = \"latest\"\n";

    final Path top;
    final Path home;
    final Path snapshots;
    final Path nas;
    final Path usb;
    final Path config;
    final Path state;

    Workspace(Mount source, Mount backup) throws IOException {
        top = Files.createTempDirectory(source.path(), "workspace");
        home = Btrfs.create(top.resolve("home"));
        snapshots = Files.createDirectory(top.resolve("snapshots"));
        Path targets = Files.createTempDirectory(backup.path(), "workspace");
        nas = Files.createDirectory(targets.resolve("nas"));
        usb = Files.createDirectory(targets.resolve("usb"));
        config = top.resolve("jobs.toml");
        state = top.resolve("state");
    }

    /** The name of the snapshot that is taken on a day. */
    static String name(int day) {
        return "home." + DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmm").format(START.plusDays(day));
    }

    static List<String> names(int... days) {
        return IntStream.of(days).mapToObj(Workspace::name).toList();
    }

    void configure(String jobs) throws IOException {
        Files.writeString(config, expand("state-file = \"$TOP/state\"\n" + jobs));
    }

    String expand(String text) {
        return text.replace("$TOP", top.toString())
                .replace("$HOME", home.toString())
                .replace("$SNAPSHOTS", snapshots.toString())
                .replace("$NAS", nas.toString())
                .replace("$USB", usb.toString());
    }

    /** Runs a command on the jobs file, that many days after the start. */
    Outcome on(int day, Object... command) throws IOException {
        return Program.inProcess(List.of(command), "-c", config, "--now", START.plusDays(day))
                .run();
    }

    /** Changes the subvolume and runs the jobs. */
    Outcome night(int day, Object... arguments) throws IOException {
        Files.writeString(home.resolve("diary"), "day " + day);
        return on(day, "run", List.of(arguments));
    }

    void nights(int first, int last) throws IOException {
        for (int day = first; day <= last; day++) {
            night(day).assertSuccess();
        }
    }

    static void unplug(Path target) throws IOException {
        Files.move(target, unplugged(target));
    }

    static void plugIn(Path target) throws IOException {
        Files.move(unplugged(target), target);
    }

    private static Path unplugged(Path target) {
        return target.resolveSibling("in-the-drawer-" + target.getFileName());
    }
}
