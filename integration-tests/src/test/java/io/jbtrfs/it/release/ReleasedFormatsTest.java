package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.it.replicate.Keys;
import io.jbtrfs.it.replicate.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Opens what each release stored, and carries on from there. */
@KernelTest
class ReleasedFormatsTest {
    private static Outcome replicate(Object... arguments) throws IOException {
        return Program.inProcess("replicate", List.of(arguments)).check();
    }

    private static Program onNight(int night, Samples samples, Object... command) throws IOException {
        return samples.start(Project.launcher(), List.of(command), "-c", "jobs.toml", "--now", Samples.night(night));
    }

    @EachRelease
    void partialTransfersResumeWhereTheyWereCutOff(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        for (String target : List.of("disk/names", "disk/data", "backup.img/names", "backup.img/data")) {
            assertThat(replicate(samples.path(Samples.SNAPSHOTS), samples.path(target))
                            .err())
                    .contains(Samples.name(3) + ": incremental from " + Samples.name(2) + ", resuming at")
                    .hasLineCount(1);
        }
        Btrfs.check(samples.path("backup.img"));
        for (Path place : List.of(
                samples.path("disk"), lab.mount(samples.path("backup.img")).path())) {
            samples.assertReplicas(3, place.resolve("names"));
            samples.assertReplicas(3, place.resolve("data"));
        }
    }

    @EachRelease
    void aFurtherRunBuildsOnTheReplicasTheImageAndTheArchive(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        Files.writeString(samples.path("source/home/diary"), "the fourth night");

        Outcome run = onNight(4, samples, "run", "--format", "json").check();

        assertThat(run.out()).doesNotContain("\"warning\"", "\"parent\" : null");
        assertThat(run.out().lines().filter(line -> line.contains("\"action\" : \"send\"")))
                .hasSize(6);
        samples.assertReplicas(4, samples.path("disk/home"));
        for (String source : List.of(samples.path("backup.img/home").toString(), "archive:" + samples.path("vault"))) {
            Path restored = lab.btrfs().path();
            replicate("--identity", samples.path("vault.key"), source, restored);
            samples.assertReplicas(4, restored);
        }
        Btrfs.check(samples.path("backup.img"));
    }

    @EachRelease
    void theStateSaysWhatTargetsThatAreAwayHold(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        samples.shell("for target in disk/home backup.img vault; do mv $target $target.away; done");

        String metrics =
                onNight(3, samples, "status", "--format", "prometheus").check().out();
        assertThat(metrics.lines().filter(line -> line.startsWith("jbtrfs_replica_timestamp_seconds")))
                .hasSize(3)
                .allMatch(line -> line.endsWith(" " + Samples.night(2).toEpochSecond()));
        assertThat(metrics).containsPattern("jbtrfs_target_scrub_failed.*backup\\.img.* 0");

        // Without the state, all would stay.
        onNight(9, samples, "run").run().assertExit(10);
        assertThat(Trees.names(samples.path(Samples.SNAPSHOTS)))
                .contains(Samples.name(2))
                .doesNotContain(Samples.name(1));
    }

    @EachRelease
    void aPlainDirectoryIsAParent(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);

        assertThat(replicate("--plain", samples.path(Samples.SNAPSHOTS), samples.path("plain"))
                        .err())
                .contains(Samples.name(3) + ": incremental from " + Samples.name(2))
                .hasLineCount(1);
        Trees.assertSame(
                Listing.of(samples.snapshot(3)).without("xattr btrfs."),
                samples.path("plain").resolve(Samples.name(3)));
    }

    @EachRelease
    void theKeysAndTheClientsFileAllowWhatTheyDid(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        Keys client = new Keys(samples.path("client.key"), samples.read("client.fingerprint"));
        Keys own = new Keys(samples.path("server.key"), samples.read("server.fingerprint"));
        Path root = samples.path("disk").toRealPath();
        Server server = new Server(lab, root, own, samples.path("clients"), "");
        List<Object> options = server.optionsFor(client);
        Path source = samples.path(Samples.SNAPSHOTS);

        assertThat(Program.inProcess("keygen", "--show", client.file())
                        .check()
                        .out()
                        .strip())
                .isEqualTo(client.fingerprint());
        replicate(options, source, server.location(root.resolve("over tls")));
        samples.assertReplicas(3, root.resolve("over tls"));
        replicate(options, server.location(root.resolve("home")), root.resolve("pulled"));
        samples.assertReplicas(2, root.resolve("pulled"));
        Program.inProcess("replicate", options, source, server.location(root.resolve("home")))
                .run()
                .assertError("read access");
    }

    @EachRelease
    void theRecordOfAScrubIsShownAndThenReplaced(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        Path record = samples.path(Samples.USERS_SCRUBS)
                .resolve(Trees.names(samples.path(Samples.USERS_SCRUBS)).getFirst());
        String before = Files.readString(record);
        samples.shell("chmod a+r backup.img");

        assertThat(scrub(samples, "status", "--format", "json"))
                .contains(
                        "\"status\" : \"finished\"",
                        "\"started\" : " + field("t_start", before),
                        "\"data_bytes_scrubbed\" : " + field("data_bytes_scrubbed", before));
        scrub(samples, "start", "-r");
        // Partial transfers have arrived since.
        assertThat(field("data_bytes_scrubbed", Files.readString(record)))
                .isGreaterThan(field("data_bytes_scrubbed", before));
    }

    private static String scrub(Samples samples, Object... arguments) throws IOException {
        return Program.jbtrfs("scrub", arguments, samples.path("backup.img"))
                .unprivileged()
                .env("XDG_STATE_HOME", samples.path("user-state"))
                .check()
                .out();
    }

    private static long field(String name, String record) {
        return Long.parseLong(record.replaceFirst("(?s).*\\|" + name + ":(\\d+).*", "$1"));
    }
}
