package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.config.TomlText;
import io.jbtrfs.model.Bytes;
import java.time.Instant;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Writes the {@link State} as TOML, in the form that docs/configuration.md describes. */
final class StateText {
    static final long VERSION = 1;
    static final String LAST_LINE = "# end\n";

    private StateText() {}

    static String of(State state) {
        StringBuilder out = new StringBuilder("# Written by 'jbtrfs run'. It is safe to delete.\n");
        put(out, "version", VERSION);
        state.jobs().forEach((name, job) -> putJob(out, name, job));
        state.targets().forEach((link, records) -> records.forEach(record -> putTarget(out, link, record)));
        state.disks().forEach((link, disk) -> putDisk(out, link, disk));
        return out.append('\n').append(LAST_LINE).toString();
    }

    private static void putJob(StringBuilder out, String name, JobRecord job) {
        out.append("\n[[job]]\n");
        put(out, "name", name);
        if (job.lastRun() != null) {
            put(out, "last-run", job.lastRun());
        }
        put(out, "failed", job.failed());
        put(out, "unfinished", job.unfinished());
        put(out, "unchanged", job.unchanged());
        if (job.doubt() instanceof JobRecord.Doubt(Instant from, Instant to)) {
            put(out, "doubt-from", from);
            put(out, "doubt-to", to);
        }
    }

    private static void putTarget(StringBuilder out, State.JobTarget link, TargetRecord record) {
        out.append("\n[[target]]\n");
        put(out, "job", link.job());
        put(out, "location", link.location());
        put(out, "directory", HexFormat.of().formatHex(record.directory().toArray()));
        put(out, "seen", record.seen());
        put(out, "away", record.away());
        put(out, "shared", record.shared());
        put(out, "needed", record.needed());
        record.newest().values().stream()
                .max(Comparator.comparing(DatedSnapshot::time))
                .ifPresent(newest -> putNewest(out, newest));
        put(out, "partial-transfers", record.partialTransfers());
        put(out, "free-bytes", record.freeBytes());
        if (record.ownership() instanceof Ownership(Set<UUID> own, Set<UUID> others)) {
            put(out, "own", own);
            put(out, "others", others);
        }
        put(out, "unreadable", record.defects().unreadable());
        put(out, "damaged", record.defects().damaged());
        put(out, "newest-is-damaged", record.defects().newestIsDamaged());
        if (record.site() instanceof TargetRecord.Site(long depth, boolean besideSource)) {
            put(out, "mount-depth", depth);
            put(out, "beside-source", besideSource);
        }
        record.newest().forEach((series, newest) -> {
            out.append("\n[[target.series]]\n");
            put(out, "name", series);
            putNewest(out, newest);
        });
    }

    private static void putNewest(StringBuilder out, DatedSnapshot newest) {
        put(out, "newest", newest.name().bytes());
        put(out, "newest-time", newest.time());
    }

    private static void putDisk(StringBuilder out, State.JobTarget link, DiskHealth disk) {
        out.append("\n[[disk]]\n");
        put(out, "job", link.job());
        put(out, "location", link.location());
        put(out, "device-errors", disk.deviceErrors());
        put(out, "missing-devices", disk.missingDevices());
        DiskHealth.Scrub scrub = disk.scrub();
        if (scrub != null) {
            put(out, "scrub", scrub.progress());
            put(out, "scrub-started", scrub.started());
            put(out, "corrected-errors", scrub.correctedErrors());
            put(out, "uncorrectable-errors", scrub.uncorrectableErrors());
        }
    }

    private static void put(StringBuilder out, String key, Object value) {
        out.append(key).append(" = ").append(literal(value)).append('\n');
    }

    private static String literal(Object value) {
        return switch (value) {
            case Long _, Boolean _ -> value.toString();
            case Bytes bytes -> TomlText.quote(TomlText.protect(bytes.toLosslessText()));
            case Set<?> set ->
                set.stream().map(StateText::literal).sorted().collect(Collectors.joining(", ", "[", "]"));
            default -> TomlText.quote(value.toString());
        };
    }
}
