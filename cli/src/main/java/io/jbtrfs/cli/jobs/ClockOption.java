package io.jbtrfs.cli.jobs;

import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that sets the time and zone by which a command names snapshots and judges their age. */
final class ClockOption {
    @Option(names = "--now", hidden = true, description = "For tests: 2026-07-04T03:05+02:00[Europe/Berlin].")
    @Nullable
    ZonedDateTime fixed;

    ZonedDateTime now() {
        return fixed != null ? fixed : ZonedDateTime.now(ZoneId.systemDefault());
    }
}
