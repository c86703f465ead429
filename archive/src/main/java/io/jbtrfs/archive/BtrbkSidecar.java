package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the NAME.btrfs[.ENDING].info files of btrbk's raw targets. */
final class BtrbkSidecar {
    private static final Pattern NAME =
            Pattern.compile("(?<stream>(?<snapshot>.+)\\.btrfs(?<ending>(?:\\.\\w+){0,2}))\\.info", Pattern.DOTALL);

    private BtrbkSidecar() {}

    static Optional<Name> snapshotOf(Name file) {
        Matcher parts = NAME.matcher(file.bytes().toLosslessText());
        return parts.matches() ? FileNames.without(file, ".btrfs" + parts.group("ending") + ".info") : Optional.empty();
    }

    /** Empty if btrbk has not finished the stream. */
    static Optional<ArchivedSnapshot> read(
            Name snapshot, Store.File sidecar, byte[] contents, Map<Name, Store.File> files) {
        Map<String, String> fields = new HashMap<>();
        // btrbk appends to the file, so the last value counts.
        new String(contents, StandardCharsets.ISO_8859_1)
                .lines()
                .map(line -> line.split("=", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1].strip()));
        if (!fields.getOrDefault("INCOMPLETE", "0").equals("0")) {
            return Optional.empty();
        }
        UUID uuid;
        UUID parent;
        try {
            uuid = UUID.fromString(fields.getOrDefault("RECEIVED_UUID", ""));
            String parentText = fields.getOrDefault("RECEIVED_PARENT_UUID", "-");
            parent = parentText.equals("-") ? null : UUID.fromString(parentText);
        } catch (IllegalArgumentException _) {
            return Optional.of(ArchivedSnapshot.unknown(
                    snapshot,
                    sidecar,
                    false,
                    Trouble.evident("'" + sidecar.name() + "' cannot be used: a UUID is missing or malformed")));
        }
        String stream =
                FileNames.without(sidecar.name(), ".info").orElseThrow().bytes().toLosslessText();
        String ending = stream.substring(snapshot.bytes().toLosslessText().length() + ".btrfs".length());
        List<Store.File> pieces = pieces(Name.of(stream), files);
        Optional<Packing> packing = Packing.ofEnding(ending);
        Trouble trouble = null;
        if (pieces.isEmpty()) {
            trouble = Trouble.evident("'" + Name.of(stream) + "' is missing");
        } else if (packing.isEmpty()) {
            trouble = Trouble.unreadable("jbtrfs cannot read btrbk's " + ending + " files; unpack '" + Name.of(stream)
                    + "', and pipe it into 'jbtrfs receive'");
        }
        return Optional.of(new ArchivedSnapshot(
                snapshot,
                uuid,
                parent,
                createdAt(fields.getOrDefault("#t", ""), sidecar),
                pieces.stream().map(Store.File::name).toList(),
                pieces.stream().mapToLong(Store.File::size).sum(),
                new ArchivedSnapshot.Btrbk(packing.orElse(Packing.NONE)),
                Catalog.digestOf(contents),
                trouble));
    }

    private static Instant createdAt(String epoch, Store.File sidecar) {
        return epoch.matches("[0-9]{1,12}") ? Instant.ofEpochSecond(Long.parseLong(epoch)) : sidecar.modified();
    }

    private static List<Store.File> pieces(Name stream, Map<Name, Store.File> files) {
        Store.File whole = files.get(stream);
        if (whole != null) {
            return List.of(whole);
        }
        Bytes prefix = stream.bytes().concat(Bytes.of(".split_"));
        return files.values().stream()
                .filter(file -> file.name().bytes().startsWith(prefix))
                .sorted(Comparator.comparing(Store.File::name))
                .toList();
    }
}
