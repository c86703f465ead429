package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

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
     */
    record Contents(Chains chains, List<Name> strays) {}

    Catalog(Store store) {
        this.store = store;
    }

    /** The snapshot that a file would describe, by its name. */
    static Optional<Name> describedBy(Name file) {
        return FileNames.snapshotOfManifest(file).or(() -> BtrbkSidecar.snapshotOf(file));
    }

    Contents read() throws IOException {
        Map<Name, Store.File> files = store.list();
        List<Store.File> descriptions = files.values().stream()
                .filter(file -> describedBy(file.name()).isPresent())
                .sorted(Comparator.comparing(Store.File::name))
                .toList();
        fetch(descriptions.stream().filter(file -> !known.containsKey(file)).toList());
        Map<Name, ArchivedSnapshot> snapshots = new HashMap<>();
        for (Store.File file : descriptions) {
            byte[] contents = known.get(file);
            if (contents != null) {
                Name name = describedBy(file.name()).orElseThrow();
                // Of two with one name, ours sorts last and wins.
                (FileNames.snapshotOfManifest(file.name()).isPresent()
                                ? fromManifest(name, file, contents, files)
                                : BtrbkSidecar.read(name, file, contents, files))
                        .ifPresent(snapshot -> snapshots.put(name, snapshot));
            }
        }
        List<Name> strays = files.keySet().stream()
                .filter(file -> FileNames.snapshotOfStream(file)
                        .filter(name -> !snapshots.containsKey(name))
                        .isPresent())
                .sorted()
                .toList();
        return new Contents(new Chains(snapshots.values()), strays);
    }

    /** Empty for somebody else's JSON file. */
    private static Optional<ArchivedSnapshot> fromManifest(
            Name name, Store.File file, byte[] contents, Map<Name, Store.File> files) {
        Manifest manifest;
        try {
            manifest = Manifest.decode(contents);
        } catch (IOException e) {
            boolean ours = files.containsKey(FileNames.stream(name, true))
                    || files.containsKey(FileNames.stream(name, false))
                    || new String(contents, StandardCharsets.ISO_8859_1).contains(Manifest.FORMAT);
            return ours
                    ? Optional.of(ArchivedSnapshot.unknown(name, file, String.valueOf(e.getMessage())))
                    : Optional.empty();
        }
        Name stream = FileNames.stream(name, manifest.recipients() != null);
        Store.File stored = files.get(stream);
        String damage = null;
        if (stored == null) {
            damage = "'" + stream + "' is missing";
        } else if (stored.size() != manifest.size()) {
            damage = "'" + stream + "' has " + stored.size() + " bytes, and should have " + manifest.size();
        }
        return Optional.of(new ArchivedSnapshot(
                name,
                manifest.uuid(),
                manifest.parentUuid(),
                manifest.created(),
                List.of(stream),
                manifest.size(),
                new ArchivedSnapshot.Ours(manifest),
                damage));
    }

    /** One that has been deleted since the listing stays unknown. */
    private void fetch(List<Store.File> files) throws IOException {
        ExecutorService readers = Executors.newFixedThreadPool(
                READERS, Thread.ofPlatform().daemon().factory());
        try {
            List<Future<Optional<byte[]>>> reads = files.stream()
                    .map(file -> readers.submit(() -> store.readStart(file.name(), Manifest.MAX_SIZE)))
                    .toList();
            for (int i = 0; i < files.size(); i++) {
                Store.File file = files.get(i);
                Threads.result(reads.get(i)).ifPresent(contents -> known.put(file, contents));
            }
        } finally {
            readers.shutdownNow();
        }
    }
}
