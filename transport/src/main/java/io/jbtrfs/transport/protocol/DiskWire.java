package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.transport.wire.Wire;
import java.time.Instant;
import java.util.List;

/** Converts the messages about an endpoint's disk, in both directions. */
public final class DiskWire {
    private DiskWire() {}

    public static Wire.Health toWire(DiskHealth health) {
        Wire.Health.Builder message = Wire.Health.newBuilder()
                .setDeviceErrors(health.deviceErrors())
                .setMissingDevices(health.missingDevices());
        DiskHealth.Scrub scrub = health.scrub();
        if (scrub != null) {
            message.setScrub(Wire.Health.Scrub.newBuilder()
                    .setStarted(scrub.started().getEpochSecond())
                    .setProgress(
                            switch (scrub.progress()) {
                                case RUNNING -> Wire.Health.Progress.RUNNING;
                                case FINISHED -> Wire.Health.Progress.FINISHED;
                                case STOPPED -> Wire.Health.Progress.STOPPED;
                            })
                    .setCorrectedErrors(scrub.correctedErrors())
                    .setUncorrectableErrors(scrub.uncorrectableErrors()));
        }
        return message.build();
    }

    public static DiskHealth fromWire(Wire.Health health) {
        return new DiskHealth(
                count(health.getDeviceErrors()),
                count(health.getMissingDevices()),
                health.hasScrub() ? fromWire(health.getScrub()) : null);
    }

    private static DiskHealth.Scrub fromWire(Wire.Health.Scrub scrub) {
        return new DiskHealth.Scrub(
                Instant.ofEpochSecond(Math.clamp(scrub.getStarted(), 0, Instant.MAX.getEpochSecond())),
                switch (scrub.getProgress()) {
                    case RUNNING -> DiskHealth.Progress.RUNNING;
                    case FINISHED -> DiskHealth.Progress.FINISHED;
                    case STOPPED, UNRECOGNIZED -> DiskHealth.Progress.STOPPED;
                },
                count(scrub.getCorrectedErrors()),
                count(scrub.getUncorrectableErrors()));
    }

    public static Wire.Scrubbed toWire(CompletedScrub scrubbed) {
        return Wire.Scrubbed.newBuilder()
                .setBytes(scrubbed.bytes())
                .setCorrectedErrors(scrubbed.correctedErrors())
                .setUncorrectableErrors(scrubbed.uncorrectableErrors())
                .addAllDamage(tame(scrubbed.damage()))
                .setMoreDamage(scrubbed.moreDamage())
                .addAllWarnings(tame(scrubbed.warnings()))
                .build();
    }

    public static CompletedScrub fromWire(Wire.Scrubbed scrubbed) {
        return new CompletedScrub(
                count(scrubbed.getBytes()),
                count(scrubbed.getCorrectedErrors()),
                count(scrubbed.getUncorrectableErrors()),
                tame(scrubbed.getDamageList()),
                count(scrubbed.getMoreDamage()),
                tame(scrubbed.getWarningsList()));
    }

    private static List<String> tame(List<String> lines) {
        return lines.stream()
                .limit(CompletedScrub.MOST_NAMED + 1)
                .map(WireFailures::tame)
                .toList();
    }

    /** The wire's are unsigned. */
    private static long count(long value) {
        return value < 0 ? Long.MAX_VALUE : value;
    }
}
