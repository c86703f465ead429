package io.jbtrfs.archive;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Name;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot in an archive.
 *
 * @param files the pieces of its stream, in order
 * @param size of those pieces together
 * @param damage what the listing alone shows to be wrong with its own files
 */
record ArchivedSnapshot(
        Name name,
        UUID uuid,
        @Nullable UUID parentUuid,
        Instant created,
        List<Name> files,
        long size,
        Origin origin,
        @Nullable String damage) {

    sealed interface Origin {}

    record Ours(Manifest manifest) implements Origin {}

    record Btrbk(Packing packing) implements Origin {}

    /** Its manifest or btrbk's sidecar cannot be read, so its UUID is made up and its parent unknown. */
    record Unknown() implements Origin {}

    static ArchivedSnapshot unknown(Name name, Store.File description, String why) {
        UUID madeUp = UUID.nameUUIDFromBytes(name.bytes().toArray());
        String damage = "'" + description.name() + "' cannot be used: " + why;
        return new ArchivedSnapshot(name, madeUp, null, description.modified(), List.of(), 0, new Unknown(), damage);
    }

    @Nullable
    Manifest manifest() {
        return origin instanceof Ours(Manifest manifest) ? manifest : null;
    }

    @Nullable
    String recipients() {
        return origin instanceof Ours(Manifest manifest) ? manifest.recipients() : null;
    }

    boolean isEncrypted() {
        return recipients() != null;
    }

    Instant archived() {
        return origin instanceof Ours(Manifest manifest) ? manifest.archived() : created;
    }

    ArchivedSnapshot withDamage(@Nullable String found) {
        return new ArchivedSnapshot(name, uuid, parentUuid, created, files, size, origin, found);
    }
}
