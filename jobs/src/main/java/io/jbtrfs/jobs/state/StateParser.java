package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.config.TomlText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Reads what {@link StateText} writes, and what release 0.1.0 wrote, which has fewer keys. */
final class StateParser {
    private StateParser() {}

    /** A value of the wrong kind may also end in an unchecked exception. */
    static State parse(String text) throws IOException {
        TomlParseResult file = Toml.parse(text);
        if (file.hasErrors()
                || !text.endsWith(StateText.LAST_LINE)
                || present(file.getLong("version")) != StateText.VERSION) {
            throw new DamagedException("it is damaged");
        }
        Map<String, JobRecord> jobs = new LinkedHashMap<>();
        Map<State.JobTarget, List<TargetRecord>> targets = new LinkedHashMap<>();
        Map<State.JobTarget, DiskHealth> disks = new LinkedHashMap<>();
        for (TomlTable job : elements(file, "job", TomlTable.class)) {
            JobRecord.Doubt doubt = job.contains("doubt-from")
                    ? new JobRecord.Doubt(time(job, "doubt-from"), time(job, "doubt-to"))
                    : null;
            jobs.put(
                    string(job, "name"),
                    new JobRecord(
                            job.contains("last-run") ? time(job, "last-run") : null,
                            flag(job, "failed"),
                            job.getBoolean("unfinished", () -> false),
                            flag(job, "unchanged"),
                            doubt));
        }
        for (TomlTable target : elements(file, "target", TomlTable.class)) {
            targets.computeIfAbsent(
                            new State.JobTarget(string(target, "job"), string(target, "location")),
                            _ -> new ArrayList<>())
                    .add(targetRecord(target));
        }
        for (TomlTable disk : elements(file, "disk", TomlTable.class)) {
            disks.put(new State.JobTarget(string(disk, "job"), string(disk, "location")), diskHealth(disk));
        }
        targets.replaceAll((_, records) -> List.copyOf(records));
        return new State(jobs, targets, disks);
    }

    private static DiskHealth diskHealth(TomlTable table) throws DamagedException {
        DiskHealth.Scrub scrub = table.contains("scrub")
                ? new DiskHealth.Scrub(
                        time(table, "scrub-started"),
                        DiskHealth.Progress.valueOf(string(table, "scrub")),
                        present(table.getLong("corrected-errors")),
                        present(table.getLong("uncorrectable-errors")))
                : null;
        return new DiskHealth(
                present(table.getLong("device-errors")), present(table.getLong("missing-devices")), scrub);
    }

    private static TargetRecord targetRecord(TomlTable table) throws IOException {
        Map<Bytes, DatedSnapshot> newest = new HashMap<>();
        for (TomlTable series : elements(table, "series", TomlTable.class)) {
            newest.put(bytes(series, "name"), newest(series));
        }
        if (newest.isEmpty() && table.contains("newest")) {
            DatedSnapshot only = newest(table);
            newest.put(
                    DatedName.parse(only.name(), ZoneOffset.UTC)
                            .map(DatedName::series)
                            .orElse(Bytes.EMPTY),
                    only);
        }
        return new TargetRecord(
                Bytes.copyOf(HexFormat.of().parseHex(string(table, "directory"))),
                time(table, "seen"),
                uuids(table, "shared"),
                uuids(table, "needed"),
                newest,
                present(table.getLong("partial-transfers")),
                present(table.getLong("free-bytes")),
                flag(table, "away"),
                table.contains("own") ? new Ownership(uuids(table, "own"), uuids(table, "others")) : null,
                table.contains("damaged")
                        ? new TargetRecord.Defects(
                                uuids(table, "unreadable"), uuids(table, "damaged"), flag(table, "newest-is-damaged"))
                        : TargetRecord.Defects.NONE,
                table.contains("mount-depth")
                        ? new TargetRecord.Site(present(table.getLong("mount-depth")), flag(table, "beside-source"))
                        : null);
    }

    private static DatedSnapshot newest(TomlTable table) throws IOException {
        return new DatedSnapshot(Name.parse(bytes(table, "newest")), time(table, "newest-time"));
    }

    private static Bytes bytes(TomlTable table, String key) throws DamagedException {
        return Bytes.of(TomlText.restore(string(table, key)));
    }

    private static <T> List<T> elements(TomlTable table, String key, Class<T> type) throws DamagedException {
        List<T> elements = new ArrayList<>();
        for (Object element : table.getArrayOrEmpty(key).toList()) {
            elements.add(present(type.isInstance(element) ? type.cast(element) : null));
        }
        return elements;
    }

    private static Set<UUID> uuids(TomlTable table, String key) throws DamagedException {
        present(table.getArray(key));
        return elements(table, key, String.class).stream().map(UUID::fromString).collect(Collectors.toSet());
    }

    private static String string(TomlTable table, String key) throws DamagedException {
        return present(table.getString(key));
    }

    private static Instant time(TomlTable table, String key) throws DamagedException {
        return Instant.parse(string(table, key));
    }

    private static boolean flag(TomlTable table, String key) throws DamagedException {
        return present(table.getBoolean(key));
    }

    private static <T> T present(@Nullable T value) throws DamagedException {
        if (value == null) {
            throw new DamagedException("it is damaged");
        }
        return value;
    }
}
