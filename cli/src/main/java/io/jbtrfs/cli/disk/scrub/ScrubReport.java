package io.jbtrfs.cli.disk.scrub;

import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.ScrubState;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a scrub's figures as stock does, and gives them as JSON. */
final class ScrubReport {
    private static final String DATE = "EEE MMM ppd HH:mm:ss uuuu";
    private static final List<ScrubCounter> LAST_COUNTERS =
            List.of(ScrubCounter.UNVERIFIED_ERRORS, ScrubCounter.CORRECTED_ERRORS, ScrubCounter.LAST_PHYSICAL);

    private final DiskReport report;
    private final UUID uuid;
    private final DiskUnits units;
    private final boolean counters;
    private final Map<Long, DeviceInfo> devices = new HashMap<>();

    ScrubReport(DiskReport report, UUID uuid, List<DeviceInfo> members, DiskUnits units, boolean counters) {
        this.report = report;
        this.uuid = uuid;
        this.units = units;
        this.counters = counters;
        members.forEach(device -> devices.put(device.id(), device));
    }

    long allocatedBytes() {
        return devices.values().stream().mapToLong(DeviceInfo::allocated).sum();
    }

    void printDevices(List<DeviceScrub> scrubs, Function<ScrubState, String> heading) throws IOException {
        for (DeviceScrub scrub : scrubs) {
            DeviceInfo device = deviceOf(scrub);
            report.line(
                    "\nScrub device " + device.label() + " (id " + device.id() + ") " + heading.apply(scrub.state()));
            if (scrub.state() == ScrubState.NEVER) {
                printTimes(scrub);
            } else {
                printSum(scrub, device.allocated());
            }
        }
    }

    void printSum(DeviceScrub scrub, long total) throws IOException {
        printTimes(scrub);
        ScrubCounts counts = scrub.counts();
        if (counters) {
            for (ScrubCounter counter : Stream.concat(
                            Stream.of(ScrubCounter.values()).filter(one -> !LAST_COUNTERS.contains(one)),
                            LAST_COUNTERS.stream())
                    .toList()) {
                report.line("\t" + counter.label() + ": " + counts.get(counter));
            }
            return;
        }
        long rate = scrub.duration() == 0 ? 0 : counts.bytes() / scrub.duration();
        boolean running = scrub.state() == ScrubState.RUNNING;
        if (running) {
            long left = rate == 0 ? 0 : Math.min(Math.max(0, total - counts.bytes()) / rate, Integer.MAX_VALUE);
            field("Time left:", clock(left));
            field("ETA:", DiskReport.localTime(DATE, Instant.now().getEpochSecond() + left));
        }
        field("Total to scrub:", units.size(total));
        if (running) {
            field(
                    "Bytes scrubbed:",
                    units.size(counts.bytes())
                            + String.format(Locale.ROOT, "  (%.2f%%)", 100.0 * counts.bytes() / Math.max(1, total)));
        }
        field("Rate:", units.rate(rate));
        printErrors(counts);
    }

    private void printTimes(DeviceScrub scrub) throws IOException {
        if (scrub.started() == 0) {
            report.line("\tno stats available");
            return;
        }
        field(
                scrub.resumed() == 0 ? "Scrub started:" : "Scrub resumed:",
                DiskReport.localTime(DATE, scrub.resumed() == 0 ? scrub.started() : scrub.resumed()));
        field("Status:", scrub.state().label());
        field("Duration:", clock(scrub.duration()));
    }

    private void printErrors(ScrubCounts counts) throws IOException {
        if (counts.errors() + counts.uncorrectable() + counts.get(ScrubCounter.CORRECTED_ERRORS) == 0) {
            field("Error summary:", "no errors found");
            return;
        }
        field(
                "Error summary:",
                Stream.of(
                                ScrubCounter.READ_ERRORS,
                                ScrubCounter.SUPER_ERRORS,
                                ScrubCounter.VERIFY_ERRORS,
                                ScrubCounter.CSUM_ERRORS)
                        .filter(counter -> counts.get(counter) != 0)
                        .map(counter -> counter.label().replace("_errors", "=") + counts.get(counter))
                        .collect(Collectors.joining(" ")));
        field("  Corrected:", counts.get(ScrubCounter.CORRECTED_ERRORS));
        field("  Uncorrectable:", counts.uncorrectable());
        field("  Unverified:", counts.get(ScrubCounter.UNVERIFIED_ERRORS));
    }

    private void field(String label, Object value) throws IOException {
        report.line(DiskReport.pad(label, -18) + value);
    }

    private static String clock(long seconds) {
        return String.format(Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }

    JsonObject json(List<DeviceScrub> scrubs) {
        return JsonObject.of("uuid", DiskReport.uuid(uuid))
                .putAll(figures(DeviceScrub.sum(scrubs), false))
                .put("devices", scrubs.stream().map(this::deviceJson));
    }

    private JsonObject deviceJson(DeviceScrub scrub) {
        return JsonObject.of("devid", scrub.device())
                .put("device", deviceOf(scrub).path())
                .putAll(figures(scrub, true));
    }

    /** A position means something only on one device. */
    private static JsonObject figures(DeviceScrub scrub, boolean withPosition) {
        JsonObject json = JsonObject.of("status", scrub.state().label())
                .put("started", DiskReport.time(scrub.started()))
                .put("resumed", DiskReport.time(scrub.resumed()))
                .put("duration", scrub.duration());
        for (ScrubCounter counter : ScrubCounter.values()) {
            if (withPosition || counter != ScrubCounter.LAST_PHYSICAL) {
                json.put(counter.label(), scrub.counts().get(counter));
            }
        }
        return json;
    }

    private DeviceInfo deviceOf(DeviceScrub scrub) {
        return devices.getOrDefault(scrub.device(), new DeviceInfo(scrub.device(), null, 0, 0));
    }
}
