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
 * @param digest the SHA-256 of the file that describes it, which differs each time that a snapshot is archived
 */
record ArchivedSnapshot(
        Name name,
        UUID uuid,
        @Nullable UUID parentUuid,
        Instant created,
        List<Name> files,
        long size,
        Description description,
        String digest,
        @Nullable Trouble trouble) {
    sealed interface Description {}

    record Ours(Manifest manifest) implements Description {}

    record Btrbk(Packing packing) implements Description {}

    /** Its manifest or btrbk's sidecar cannot be read, so its UUID is made up and its parent unknown. */
    record Unknown(boolean encrypted) implements Description {}

    static ArchivedSnapshot unknown(Name name, Store.File description, boolean encrypted, Trouble trouble) {
        UUID madeUp = UUID.nameUUIDFromBytes(name.bytes().toArray());
        return new ArchivedSnapshot(
                name, madeUp, null, description.modified(), List.of(), 0, new Unknown(encrypted), "", trouble);
    }

    @Nullable
    Manifest manifest() {
        return description instanceof Ours(Manifest manifest) ? manifest : null;
    }

    @Nullable
    String recipients() {
        return description instanceof Ours(Manifest manifest) ? manifest.recipients() : null;
    }

    boolean isEncrypted() {
        return description instanceof Unknown(boolean encrypted) ? encrypted : recipients() != null;
    }

    Instant archived() {
        return description instanceof Ours(Manifest manifest) ? manifest.archived() : created;
    }

    /** What is proven to be wrong with its own files. */
    @Nullable
    String damage() {
        return trouble != null && trouble.isDamage() ? trouble.cause() : null;
    }

    /** Why there is no use in trying to read its stream. */
    @Nullable
    String whyNotRead() {
        return trouble == null || trouble.wasFoundByReading() ? null : trouble.cause();
    }

    ArchivedSnapshot with(@Nullable Trouble found) {
        return new ArchivedSnapshot(name, uuid, parentUuid, created, files, size, description, digest, found);
    }
}
