package io.jbtrfs.it.jobs;

import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.List;

/** Runs Debian's btrbk, with its clock set. */
final class Btrbk {
    private Btrbk() {}

    static Outcome run(Path config, ZonedDateTime now, Object... arguments) throws IOException {
        Path modules = config.getParent();
        Files.writeString(
                modules.resolve("FixedClock.pm"),
                "BEGIN { *CORE::GLOBAL::time = sub () { " + now.toEpochSecond() + " } } 1;");
        return Program.of("btrbk", "-c", config, List.of(arguments))
                .env("PERL5OPT", "-I" + modules + " -MFixedClock")
                .env("TZ", now.getZone().getId())
                .check();
    }
}
