package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.ByteText;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes and reads the file NAME.damaged, by which listings know what reading a stream has proved. docs/archives.md describes it. */
final class DamageMarker {
    private static final String FORMAT = "jbtrfs-damage";
    private static final int VERSION = 1;

    private DamageMarker() {}

    /** Replaces any marker that the name has. */
    static void write(Store store, ArchivedSnapshot snapshot, Trouble damage) throws IOException {
        byte[] contents = JsonFields.encode(FORMAT, VERSION, json -> {
            json.writeStringField("manifest_sha256", snapshot.digest());
            json.writeBooleanField("checksum_matches", damage.kind() == Trouble.Kind.WRONG_STREAM);
            json.writeStringField("cause", ByteText.printable(damage.cause()));
        });
        // Credentials that may only add can still write the first.
        if (!store.put(FileNames.marker(snapshot.name()), contents)) {
            remove(store, snapshot);
            store.put(FileNames.marker(snapshot.name()), contents);
        }
    }

    static void remove(Store store, ArchivedSnapshot snapshot) throws IOException {
        store.delete(FileNames.marker(snapshot.name()));
    }

    /** Empty if it is about an earlier holder of the name. One that cannot be read counts until the stream is checked. */
    static Optional<Trouble> read(ArchivedSnapshot snapshot, byte @Nullable [] contents) {
        Map<String, String> fields = fieldsOf(contents);
        String digest = fields.get("manifest_sha256");
        String cause = fields.get("cause");
        if (digest == null || cause == null) {
            return Optional.of(new Trouble(
                    Trouble.Kind.WRONG_BYTES,
                    "'" + FileNames.marker(snapshot.name()) + "' marks '" + snapshot.name() + "' as damaged"));
        }
        boolean inside = Boolean.parseBoolean(fields.get("checksum_matches"));
        return Optional.of(new Trouble(
                        inside ? Trouble.Kind.WRONG_STREAM : Trouble.Kind.WRONG_BYTES, ByteText.printable(cause)))
                .filter(_ -> digest.equals(snapshot.digest()));
    }

    private static Map<String, String> fieldsOf(byte @Nullable [] contents) {
        try {
            Map<String, String> fields = contents == null ? Map.of() : JsonFields.decode(contents);
            return FORMAT.equals(fields.get("format"))
                            && Integer.toString(VERSION).equals(fields.get("version"))
                    ? fields
                    : Map.of();
        } catch (IOException _) {
            return Map.of();
        }
    }
}
