package io.jbtrfs.it.release;

import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The commands whose conversation with a server is recorded. They run in this order, in the samples' directory. */
enum Exchange {
    PUSH(0, "replicate --compress zstd source/snapshots FAR/disk/pushed"),
    RESUMED_PUSH(0, "replicate --compress lz4 source/snapshots FAR/backup.img/names"),
    RESTARTED_PUSH(0, "replicate --compress none --no-file-flags source/snapshots FAR/backup.img/data"),
    ESTIMATE(0, "replicate -n FAR/source/snapshots disk/pulled"),
    PULL(0, "replicate --compress zstd FAR/source/snapshots disk/pulled"),
    RESUMED_PULL(0, "replicate --compress lz4 FAR/source/snapshots disk/data"),
    EQUAL(0, "verify --file-flags FAR/source/snapshots disk/home"),
    DIFFERENT(1, "verify source/snapshots/" + Samples.name(1) + " FAR/source/snapshots/" + Samples.name(2)),
    SIZES(0, "list --sizes FAR/backup.img/home"),
    MISSING(1, "list FAR/disk/missing"),
    PRUNE(0, "prune --keep-min latest --now " + Samples.night(3) + " FAR/backup.img/home"),
    PLANNED_JOB(0, "run -n -c jobs.toml --now " + Samples.night(4) + " pull"),
    JOB(0, "run -c jobs.toml --now " + Samples.night(4) + " snapshot-there");

    static final String SERVER = "serve --stdio --root / --access full";

    final int exitCode;
    private final String command;

    Exchange(int exitCode, String command) {
        this.exitCode = exitCode;
        this.command = command;
    }

    /** The script stands in for ssh. */
    Program client(Samples samples, Path launcher, String script) throws IOException {
        Files.writeString(samples.path("ssh"), script);
        return samples.start(
                launcher,
                List.of(command.replace("FAR", "ssh://far" + Samples.HERE).split(" ", -1)),
                command.contains("FAR") ? List.of("--ssh-command", "bash ssh") : List.of());
    }

    /** The directory has N.client and N.server for each connection N, counted from 1. */
    Path recordIn(Path exchanges) {
        return exchanges.resolve(name().toLowerCase(Locale.ROOT));
    }
}
