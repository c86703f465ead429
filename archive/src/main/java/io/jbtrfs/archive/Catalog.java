package io.jbtrfs.archive;

import io.jbtrfs.archive.store.ColdStorageException;
import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Finds the snapshots in a store. It reads a manifest again only if that has changed. */
final class Catalog {
    /** As many connections as the JDK keeps open to one host. */
    private static final int READERS = 5;

    private final Store store;
    private final Map<Store.File, byte[]> known = new ConcurrentHashMap<>();

    /**
     * What a store holds at one moment.
     *
     * @param strays streams without a manifest
     * @param marked the names that have a {@link DamageMarker}, whether or not it applies
     */
    record Contents(Chains chains, List<Name> strays, Set<Name> marked) {}

    Catalog(Store store) {
        this.store = store;
    }

    /** The snapshot that a file would describe, by its name. */
    static Optional<Name> describedBy(Name file) {
        return FileNames.snapshotOfManifest(file).or(() -> BtrbkSidecar.snapshotOf(file));
    }

    static String digestOf(byte[] description) {
        return HexFormat.of().formatHex(Digests.sha256().digest(description));
    }

    Contents read() throws IOException {
        Map<Name, Store.File> files = store.list();
        List<Store.File> descriptions = files.values().stream()
                .filter(file -> describedBy(file.name()).isPresent())
                .sorted(Comparator.comparing(Store.File::name))
                .toList();
        Map<Store.File, IOException> failures = fetch(descriptions);
        if (descriptions.stream().noneMatch(known::containsKey)) {
            // Then the trouble is not with a file, but with our right to read.
            for (IOException failure : failures.values()) {
                if (!(failure instanceof ColdStorageException)) {
                    throw failure;
                }
            }
        }
        Map<Name, ArchivedSnapshot> snapshots = new HashMap<>();
        for (Store.File file : descriptions) {
            Name name = describedBy(file.name()).orElseThrow();
            // Of two with one name, ours sorts last and wins.
            snapshotOf(name, file, failures.get(file), files).ifPresent(snapshot -> snapshots.put(name, snapshot));
        }
        List<Name> strays = files.keySet().stream()
                .filter(file -> FileNames.snapshotOfStream(file)
                        .filter(name -> !snapshots.containsKey(name))
                        .isPresent())
                .sorted()
                .toList();
        Map<Name, Store.File> markers = new HashMap<>();
        files.forEach((name, file) -> FileNames.snapshotOfMarker(name).ifPresent(marked -> markers.put(marked, file)));
        apply(markers, snapshots);
        return new Contents(new Chains(snapshots.values()), strays, markers.keySet());
    }

    private void apply(Map<Name, Store.File> markers, Map<Name, ArchivedSnapshot> snapshots) throws IOException {
        Map<Store.File, IOException> failures = fetch(List.copyOf(markers.values()));
        markers.forEach((name, file) -> {
            ArchivedSnapshot snapshot = snapshots.get(name);
            if (snapshot != null
                    && snapshot.trouble() == null
                    && (known.containsKey(file) || failures.containsKey(file))) {
                DamageMarker.read(snapshot, known.get(file))
                        .ifPresent(damage -> snapshots.put(name, snapshot.with(damage)));
            }
        });
    }

    /** Empty for somebody else's JSON file, and for a file that has been deleted since the listing. */
    private Optional<ArchivedSnapshot> snapshotOf(
            Name name, Store.File file, @Nullable IOException failure, Map<Name, Store.File> files) {
        boolean isManifest = FileNames.snapshotOfManifest(file.name()).isPresent();
        boolean encrypted = isManifest && files.containsKey(FileNames.stream(name, true));
        boolean hasStream = !isManifest || encrypted || files.containsKey(FileNames.stream(name, false));
        byte[] contents = known.get(file);
        if (contents == null) {
            return failure != null && hasStream
                    ? Optional.of(ArchivedSnapshot.unknown(
                            name, file, encrypted, Trouble.unreadable(String.valueOf(failure.getMessage()))))
                    : Optional.empty();
        }
        if (!isManifest) {
            return BtrbkSidecar.read(name, file, contents, files);
        }
        try {
            return Optional.of(fromManifest(name, contents, files));
        } catch (IOException e) {
            String cause = "'" + file.name() + "' cannot be used: " + e.getMessage();
            Trouble trouble = e instanceof UnreadableException ? Trouble.unreadable(cause) : Trouble.evident(cause);
            return hasStream || new String(contents, StandardCharsets.ISO_8859_1).contains(Manifest.FORMAT)
                    ? Optional.of(ArchivedSnapshot.unknown(name, file, encrypted, trouble))
                    : Optional.empty();
        }
    }

    private static ArchivedSnapshot fromManifest(Name name, byte[] contents, Map<Name, Store.File> files)
            throws IOException {
        Manifest manifest = Manifest.decode(contents);
        Name stream = FileNames.stream(name, manifest.recipients() != null);
        Store.File stored = files.get(stream);
        Trouble trouble = null;
        if (stored == null) {
            trouble = Trouble.evident("'" + stream + "' is missing");
        } else if (stored.size() != manifest.size()) {
            trouble = Trouble.evident(
                    "'" + stream + "' has " + stored.size() + " bytes, and should have " + manifest.size());
        }
        return new ArchivedSnapshot(
                name,
                manifest.uuid(),
                manifest.parentUuid(),
                manifest.created(),
                List.of(stream),
                manifest.size(),
                new ArchivedSnapshot.Ours(manifest),
                digestOf(contents),
                trouble);
    }

    /** Reads those that are not known yet, and gives the failures that may concern one file alone. It throws any other. */
    private Map<Store.File, IOException> fetch(List<Store.File> files) throws IOException {
        Map<Store.File, IOException> failures = new LinkedHashMap<>();
        ExecutorService readers = Executors.newFixedThreadPool(
                READERS, Thread.ofPlatform().daemon().factory());
        try {
            Map<Store.File, Future<Optional<byte[]>>> reads = new LinkedHashMap<>();
            files.stream()
                    .filter(file -> !known.containsKey(file))
                    .forEach(file ->
                            reads.put(file, readers.submit(() -> store.readStart(file.name(), Manifest.MAX_SIZE))));
            for (var read : reads.entrySet()) {
                try {
                    Threads.result(read.getValue()).ifPresent(contents -> known.put(read.getKey(), contents));
                } catch (ColdStorageException | RefusedException | ErrnoException e) {
                    failures.put(read.getKey(), e);
                }
            }
        } finally {
            readers.shutdownNow();
        }
        return failures;
    }
}
