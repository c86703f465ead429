package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.config.TomlText;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlInvalidTypeException;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Reads and writes the {@link State}, in the form that docs/configuration.md describes. */
public final class StateFile {
    private static final long VERSION = 1;
    private static final String LAST_LINE = "# end\n";

    private final HostPath path;
    private State state = State.EMPTY;
    private @Nullable String fault;
    private boolean fromNewerVersion;

    /** A file that cannot be used counts as empty, and has a {@link #fault}. */
    public StateFile(HostPath path) {
        this.path = path;
        try {
            if (HostFiles.mayExist(path)) {
                state = read(TextFile.read(path));
            }
        } catch (IOException | IllegalArgumentException | TomlInvalidTypeException | DateTimeException e) {
            fault = "the state file '" + path + "' is not used: " + ByteText.printable(String.valueOf(e.getMessage()))
                    + "; while a target is away, all its job's snapshots stay";
        }
    }

    /** What the file held when it was read. */
    public State state() {
        return state;
    }

    public Optional<String> fault() {
        return Optional.ofNullable(fault);
    }

    /** Leaves a newer version's file alone. */
    public void save(State next) throws IOException {
        if (fromNewerVersion) {
            return;
        }
        try {
            HostFiles.createDirectories(HostFiles.parent(path));
            HostFiles.replace(path, Bytes.of(text(next)), 0644);
        } catch (IOException e) {
            // No record is safer than one that is out of date.
            Cleanup.after(e, () -> HostFiles.delete(path));
            throw e;
        }
    }

    private State read(String text) throws IOException {
        fromNewerVersion = Pattern.compile("(?m)^version = (?:[2-9]|\\d\\d+)$")
                .matcher(text)
                .find();
        if (fromNewerVersion) {
            throw new IOException("it is from a newer jbtrfs");
        }
        TomlParseResult file = Toml.parse(text);
        if (file.hasErrors() || !text.endsWith(LAST_LINE) || present(file.getLong("version")) != VERSION) {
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
                    new JobRecord(time(job, "last-run"), flag(job, "failed"), flag(job, "unchanged"), doubt));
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
        DatedSnapshot newest = table.contains("newest")
                ? new DatedSnapshot(
                        Name.parse(Bytes.of(TomlText.restore(string(table, "newest")))), time(table, "newest-time"))
                : null;
        return new TargetRecord(
                Bytes.copyOf(HexFormat.of().parseHex(string(table, "directory"))),
                time(table, "seen"),
                uuids(table, "shared"),
                uuids(table, "needed"),
                newest,
                present(table.getLong("partial-transfers")),
                present(table.getLong("free-bytes")),
                flag(table, "away"));
    }

    private static String text(State state) {
        StringBuilder out = new StringBuilder("# Written by 'jbtrfs run'. It is safe to delete.\n");
        put(out, "version", VERSION);
        state.jobs().forEach((name, job) -> {
            out.append("\n[[job]]\n");
            put(out, "name", name);
            put(out, "last-run", job.lastRun());
            put(out, "failed", job.failed());
            put(out, "unchanged", job.unchanged());
            if (job.doubt() instanceof JobRecord.Doubt(Instant from, Instant to)) {
                put(out, "doubt-from", from);
                put(out, "doubt-to", to);
            }
        });
        state.targets()
                .forEach((link, records) -> records.forEach(record -> {
                    out.append("\n[[target]]\n");
                    put(out, "job", link.job());
                    put(out, "location", link.location());
                    put(
                            out,
                            "directory",
                            HexFormat.of().formatHex(record.directory().toArray()));
                    put(out, "seen", record.seen());
                    put(out, "away", record.away());
                    put(out, "shared", record.shared());
                    put(out, "needed", record.needed());
                    if (record.newest() instanceof DatedSnapshot(Name name, Instant time)) {
                        put(out, "newest", TomlText.protect(name.bytes().toLosslessText()));
                        put(out, "newest-time", time);
                    }
                    put(out, "partial-transfers", record.partialTransfers());
                    put(out, "free-bytes", record.freeBytes());
                }));
        state.disks().forEach((link, disk) -> putDisk(out, link, disk));
        return out.append('\n').append(LAST_LINE).toString();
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
            case Set<?> set ->
                set.stream().map(StateFile::literal).sorted().collect(Collectors.joining(", ", "[", "]"));
            default -> TomlText.quote(value.toString());
        };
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
