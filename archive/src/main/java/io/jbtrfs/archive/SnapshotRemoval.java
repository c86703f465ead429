package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes a snapshot out of an archive: the manifest first, and never one that another needs. See {@link SnapshotUpload}. */
record SnapshotRemoval(Store store, Catalog catalog) {
    /** Why a snapshot may not go, whatever becomes of its children. */
    static @Nullable String obstacle(ArchivedSnapshot snapshot, Optional<ArchivedSnapshot> unknown) {
        if (snapshot.description() instanceof ArchivedSnapshot.Btrbk) {
            return "it is btrbk's";
        }
        return unknown.map(one -> "what '" + one.name() + "' needs is unknown, since " + one.whyNotRead())
                .orElse(null);
    }

    static Optional<ArchivedSnapshot> firstUnknown(Chains chains) {
        return chains.snapshots().stream()
                .filter(one -> one.description() instanceof ArchivedSnapshot.Unknown)
                .findFirst();
    }

    void delete(ArchivedSnapshot snapshot, Catalog.Contents contents) throws IOException {
        requireUnneeded(snapshot, contents.chains());
        Name manifest = FileNames.manifest(snapshot.name());
        byte[] saved = store.readStart(manifest, Manifest.MAX_SIZE).orElse(null);
        if (saved == null) {
            return;
        }
        store.delete(manifest);
        try {
            requireUnneeded(snapshot, catalog.read().chains());
        } catch (IOException e) {
            throw putBack(manifest, saved, e);
        }
        for (Name file : snapshot.files()) {
            store.delete(file);
        }
        if (contents.marked().contains(snapshot.name())) {
            DamageMarker.remove(store, snapshot);
        }
    }

    private IOException putBack(Name manifest, byte[] contents, IOException cause) {
        try {
            store.put(manifest, contents);
            return cause;
        } catch (IOException e) {
            return new IOException(
                    cause.getMessage() + "; its manifest could not be put back (" + e.getMessage()
                            + "), so check the archive with 'jbtrfs verify'",
                    cause);
        }
    }

    private void requireUnneeded(ArchivedSnapshot snapshot, Chains chains) throws IOException {
        List<ArchivedSnapshot> children = chains.childrenOf(snapshot.uuid());
        String obstacle = children.isEmpty()
                ? obstacle(snapshot, firstUnknown(chains))
                : "'" + children.getFirst().name() + "' needs it";
        if (obstacle != null) {
            throw new IOException("cannot delete " + store.describe(snapshot.name()) + ": " + obstacle);
        }
    }
}
