package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads and writes the last scrub of each device, in the file where btrfs-progs keeps it, so that either program can
 * show and resume what the other began. Only root can write there. Other users have the same file in their state
 * directory.
 */
final class ScrubRecords {
    private static final Path SHARED = Path.of("/var/lib/btrfs");
    private static final String HEADER = "scrub status:1";
    private static final int LARGEST_FILE = 1 << 20;

    private final UUID uuid;
    private final Path file;

    ScrubRecords(UUID uuid, Path directory) {
        this.uuid = uuid;
        this.file = directory.resolve("scrub.status." + uuid);
    }

    static ScrubRecords of(UUID uuid) throws IOException {
        if (User.current().isRoot()) {
            return new ScrubRecords(uuid, SHARED);
        }
        String state = Objects.requireNonNullElse(System.getenv("XDG_STATE_HOME"), "");
        String home = Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        return new ScrubRecords(
                uuid, state.startsWith("/") ? Path.of(state, "jbtrfs") : Path.of(home, ".local/state/jbtrfs"));
    }

    /** By device. One that was running when it was written reads as interrupted. A damaged line is no record. */
    Map<Long, DeviceScrub> read() throws IOException {
        Map<Long, DeviceScrub> records = new TreeMap<>();
        if (!Files.exists(file)) {
            return records;
        }
        List<String> lines;
        try (Fd in = Fd.open(HostPath.of(file.toString()), Open.READ)) {
            ByteBuffer text = ByteBuffer.allocate((int) Math.min(in.length(), LARGEST_FILE));
            lines = new String(text.array(), 0, in.readAt(text, 0), StandardCharsets.ISO_8859_1)
                    .lines()
                    .toList();
        }
        if (!lines.isEmpty() && lines.getFirst().equals(HEADER)) {
            lines.forEach(line -> parse(line).ifPresent(record -> records.put(record.device(), record)));
        }
        return records;
    }

    private Optional<DeviceScrub> parse(String line) {
        Map<String, Long> fields = new HashMap<>();
        Matcher field = Pattern.compile("([^:|]+):([0-9]{1,18})(?:\\||$)").matcher(line);
        while (field.find()) {
            fields.put(field.group(1), Long.parseLong(field.group(2)));
        }
        Long device = fields.get(uuid.toString());
        if (device == null || !fields.containsKey("finished")) {
            return Optional.empty();
        }
        Map<ScrubCounter, Long> counts = new EnumMap<>(ScrubCounter.class);
        for (ScrubCounter counter : ScrubCounter.values()) {
            counts.put(counter, fields.getOrDefault(counter.label(), 0L));
        }
        ScrubState state = fields.getOrDefault("canceled", 0L) != 0
                ? ScrubState.ABORTED
                : fields.getOrDefault("finished", 0L) != 0 ? ScrubState.FINISHED : ScrubState.INTERRUPTED;
        return Optional.of(new DeviceScrub(
                device,
                state,
                seconds(fields, "t_start"),
                seconds(fields, "t_resumed"),
                seconds(fields, "duration"),
                new ScrubCounts(counts)));
    }

    private static long seconds(Map<String, Long> fields, String name) {
        return Math.min(fields.getOrDefault(name, 0L), 1L << 37);
    }

    /** Keeps the records of the other devices. */
    void update(Collection<DeviceScrub> scrubs) throws IOException {
        Map<Long, DeviceScrub> records = read();
        scrubs.forEach(scrub -> records.put(scrub.device(), scrub));
        StringBuilder text = new StringBuilder(HEADER).append('\n');
        records.values().forEach(record -> format(record, text));
        try {
            Path directory = Files.createDirectories(Objects.requireNonNull(file.getParent()));
            Path draft = Files.createTempFile(directory, "scrub.draft.", "");
            try (Closeable _ = () -> Files.deleteIfExists(draft)) {
                Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.DSYNC);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (AccessDeniedException e) {
            throw new IOException("cannot record the scrub in '" + file + "': Permission denied", e);
        } catch (IOException e) {
            throw new IOException("cannot record the scrub in '" + file + "': " + e.getMessage(), e);
        }
    }

    private void format(DeviceScrub record, StringBuilder text) {
        text.append(uuid).append(':').append(record.device());
        for (ScrubCounter counter : ScrubCounter.values()) {
            // The format has no such field, and stock rejects a line with one that it does not know.
            if (counter != ScrubCounter.UNVERIFIED_ERRORS) {
                text.append('|')
                        .append(counter.label())
                        .append(':')
                        .append(record.counts().get(counter));
            }
        }
        boolean aborted = record.state() == ScrubState.ABORTED;
        text.append("|t_start:").append(record.started());
        text.append("|t_resumed:").append(record.resumed());
        text.append("|duration:").append(record.duration());
        text.append("|canceled:").append(aborted ? 1 : 0);
        text.append("|finished:")
                .append(aborted || record.state() == ScrubState.FINISHED ? 1 : 0)
                .append('\n');
    }
}
