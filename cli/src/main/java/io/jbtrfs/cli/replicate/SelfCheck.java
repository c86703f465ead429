package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;

/** {@code verify} with one location. */
final class SelfCheck {
    private SelfCheck() {}

    static int run(Location location, ConnectionOptions connection, Invocation invocation) throws IOException {
        if (!location.traits().checksItself()) {
            throw new UsageException(
                    "only an archive can be verified alone, as 'archive:PATH' or 's3://BUCKET/PATH'; otherwise name a SOURCE and a TARGET");
        }
        boolean json = invocation.json();
        SelfCheckReport report;
        try (Endpoint archive = connection.open(location, invocation)) {
            report = archive.selfCheck()
                    .orElseThrow(() -> archive.lacks("it cannot be verified alone"))
                    .verify();
        }
        Console console = invocation.console();
        if (json) {
            JsonOutput.print(console, "verify", json(report));
        } else if (!invocation.quiet()) {
            for (SelfCheckReport.Sound sound : report.sound()) {
                console.println(sound.name() + ": intact, " + ByteSizes.format(sound.storedBytes())
                        + (sound.streamChecked() ? "" : ", not decrypted"));
            }
        }
        for (Name stray : report.strays()) {
            invocation.warn(
                    "'" + stray + "' has no manifest, so it is no snapshot; a run was cut short, or is at work");
        }
        report.warnings().forEach(invocation::warn);
        report.faults().forEach(fault -> Failures.print(console, fault.describe()));
        for (SelfCheckReport.Unchecked unchecked : report.unchecked()) {
            Failures.print(console, "'" + unchecked.name() + "' was not checked: " + unchecked.reason());
        }
        boolean keysFit = connection
                .identity()
                .map(file -> keysFit(file, report, invocation))
                .orElse(true);
        return isIntact(report) && keysFit ? ExitCode.DONE : ExitCode.FAILED;
    }

    /** Older chains may have other keys. A file that opens nothing is the wrong one, and must not pass for a good one. */
    private static boolean keysFit(HostPath identity, SelfCheckReport report, Invocation invocation) {
        long closed =
                report.sound().stream().filter(sound -> !sound.streamChecked()).count();
        if (closed == 0) {
            return true;
        }
        String message = "no key in '" + identity + "' decrypts " + closed
                + " of the snapshots, so only their checksums were checked";
        if (closed < report.sound().size()) {
            invocation.warn(message);
            return true;
        }
        Failures.print(invocation.console(), message);
        return false;
    }

    private static boolean isIntact(SelfCheckReport report) {
        return report.faults().isEmpty() && report.unchecked().isEmpty();
    }

    private static JsonObject json(SelfCheckReport report) {
        return JsonObject.of("intact", isIntact(report))
                .put("snapshots", report.sound().stream().map(SelfCheck::soundJson))
                .put("faults", report.faults().stream().map(SelfCheck::faultJson))
                .put("not_checked", report.unchecked().stream().map(SelfCheck::uncheckedJson))
                .put("without_manifest", report.strays());
    }

    private static JsonObject uncheckedJson(SelfCheckReport.Unchecked unchecked) {
        return JsonObject.of("name", unchecked.name()).put("reason", unchecked.reason());
    }

    private static JsonObject soundJson(SelfCheckReport.Sound sound) {
        return JsonObject.of("name", sound.name())
                .put("stored_bytes", sound.storedBytes())
                .put("stream_checked", sound.streamChecked());
    }

    private static JsonObject faultJson(SelfCheckReport.Fault fault) {
        return JsonObject.of("name", fault.snapshot())
                .put("cause", fault.cause())
                .put("lost", fault.lost());
    }
}
