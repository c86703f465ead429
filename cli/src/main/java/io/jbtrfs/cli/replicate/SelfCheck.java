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
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;

/** {@code verify} with one location. */
final class SelfCheck {
    private SelfCheck() {}

    static int run(Location location, ConnectionOptions connection, Invocation invocation) throws IOException {
        if (!location.traits().checksItself()) {
            throw new UsageException("only an archive can be verified alone; name a SOURCE and a TARGET");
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
        report.faults().forEach(fault -> Failures.print(console, fault.describe()));
        return report.faults().isEmpty() ? ExitCode.DONE : ExitCode.FAILED;
    }

    private static JsonObject json(SelfCheckReport report) {
        return JsonObject.of("intact", report.faults().isEmpty())
                .put("snapshots", report.sound().stream().map(SelfCheck::soundJson))
                .put("faults", report.faults().stream().map(SelfCheck::faultJson))
                .put("without_manifest", report.strays());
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
