package io.jbtrfs.archive;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Digests;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The file NAME.json, whose presence makes a snapshot exist. docs/archives.md describes it.
 *
 * @param origin what the chains of one history share; release 0.1.0 wrote none
 * @param recipients a digest of the keys that the stream is encrypted to, or null if it is not encrypted
 * @param size of the stored bytes, as is the SHA-256
 */
record Manifest(
        UUID uuid,
        @Nullable UUID parentUuid,
        @Nullable UUID origin,
        long transid,
        Instant created,
        Instant archived,
        @Nullable String recipients,
        long streamSize,
        long size,
        String sha256) {
    static final int MAX_SIZE = 64 * 1024;
    static final String FORMAT = "jbtrfs-archive";
    private static final int VERSION = 1;

    byte[] encode() throws IOException {
        return JsonFields.encode(FORMAT, VERSION, json -> {
            json.writeStringField("uuid", uuid.toString());
            json.writeStringField("parent_uuid", parentUuid == null ? null : parentUuid.toString());
            if (origin != null) {
                json.writeStringField("origin", origin.toString());
            }
            json.writeFieldName("transid");
            json.writeNumber(Long.toUnsignedString(transid));
            json.writeStringField("created", created.toString());
            json.writeStringField("archived", archived.toString());
            json.writeStringField("recipients_sha256", recipients);
            json.writeNumberField("stream_size", streamSize);
            json.writeNumberField("size", size);
            json.writeStringField("sha256", sha256);
            json.writeStringField("check", check());
        });
    }

    /** Without a key, nothing else would show that a UUID has rotted. */
    private String check() {
        return Digests.sha256(uuid + " " + parentUuid + " " + size + " " + sha256)
                .substring(0, 16);
    }

    /** The exception's message says what is wrong with "it". Only a {@link DamagedException} proves damage. */
    static Manifest decode(byte[] bytes) throws IOException {
        Map<String, String> fields = JsonFields.decode(bytes);
        if (!FORMAT.equals(fields.get("format"))) {
            throw new DamagedException("it is not a jbtrfs manifest");
        }
        String version = required(fields, "version");
        if (!version.equals(Integer.toString(VERSION))) {
            throw new UnreadableException(
                    "it has version " + ByteText.printable(version) + ", which needs a newer jbtrfs");
        }
        Manifest manifest;
        try {
            String parent = fields.get("parent_uuid");
            manifest = new Manifest(
                    UUID.fromString(required(fields, "uuid")),
                    parent == null ? null : UUID.fromString(parent),
                    originIn(fields),
                    Long.parseUnsignedLong(required(fields, "transid")),
                    Instant.parse(required(fields, "created")),
                    Instant.parse(required(fields, "archived")),
                    fields.get("recipients_sha256"),
                    Long.parseLong(required(fields, "stream_size")),
                    Long.parseLong(required(fields, "size")),
                    required(fields, "sha256"));
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new DamagedException("it has a malformed value", e);
        }
        if (!manifest.check().equals(required(fields, "check"))) {
            throw new DamagedException("its values do not match its 'check'");
        }
        return manifest;
    }

    /** The check does not cover it, and a snapshot restores without it, so a malformed one counts as none. */
    private static @Nullable UUID originIn(Map<String, String> fields) {
        try {
            return UUID.fromString(fields.getOrDefault("origin", ""));
        } catch (IllegalArgumentException _) {
            return null;
        }
    }

    private static String required(Map<String, String> fields, String key) throws DamagedException {
        String value = fields.get(key);
        if (value == null) {
            throw new DamagedException("it has no '" + key + "'");
        }
        return value;
    }
}
