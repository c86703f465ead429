package io.jbtrfs.cli.replicate;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.util.List;

/** {@code verify} with one location. */
final class ArchiveVerification {
    private ArchiveVerification() {}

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
            writeJson(report, console);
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

    private static void writeJson(SelfCheckReport report, Console console) throws IOException {
        try (JsonOutput output = new JsonOutput(console, "verify")) {
            JsonGenerator json = output.generator();
            json.writeStartObject();
            json.writeBooleanField("intact", report.faults().isEmpty());
            json.writeArrayFieldStart("snapshots");
            for (SelfCheckReport.Sound sound : report.sound()) {
                json.writeStartObject();
                output.field("name", sound.name().bytes());
                json.writeNumberField("stored_bytes", sound.storedBytes());
                json.writeBooleanField("stream_checked", sound.streamChecked());
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeArrayFieldStart("faults");
            for (SelfCheckReport.Fault fault : report.faults()) {
                json.writeStartObject();
                output.field("name", fault.snapshot().bytes());
                json.writeStringField("cause", fault.cause());
                writeNames(json, "lost", fault.lost());
                json.writeEndObject();
            }
            json.writeEndArray();
            writeNames(json, "without_manifest", report.strays());
        }
    }

    private static void writeNames(JsonGenerator json, String key, List<Name> names) throws IOException {
        json.writeArrayFieldStart(key);
        for (Name name : names) {
            json.writeString(name.bytes().toLosslessText());
        }
        json.writeEndArray();
    }
}
