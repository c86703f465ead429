package io.jbtrfs.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ManifestTest {
    /** As the first release wrote it. */
    private static final String STORED = """
            {
              "format" : "jbtrfs-archive",
              "version" : 1,
              "uuid" : "00000000-0000-0001-0000-000000000002",
              "parent_uuid" : null,
              "transid" : 18446744073709551615,
              "created" : "2040-01-02T03:00:00Z",
              "archived" : "2040-01-02T03:00:01.500Z",
              "recipients_sha256" : null,
              "stream_size" : 5000000000,
              "size" : 4000000000,
              "sha256" : "abcd",
              "check" : "924b71a3618b84ae"
            }
            """;

    private static final Instant CREATED = Instant.parse("2040-01-02T03:00:00Z");
    private static final Manifest MANIFEST = new Manifest(
            new UUID(1, 2),
            null,
            null,
            -1,
            CREATED,
            CREATED.plusMillis(1500),
            null,
            5_000_000_000L,
            4_000_000_000L,
            "abcd");

    @Test
    void keepsItsStoredForm() throws IOException {
        assertThat(new String(MANIFEST.encode(), StandardCharsets.UTF_8)).isEqualTo(STORED);
        assertThat(decode(STORED)).isEqualTo(MANIFEST);
    }

    @Test
    void ignoresKeysOfLaterReleases() throws IOException {
        assertThat(decode(STORED.replace("\"check\"", "\"later\": {\"size\": [1]}, \"check\"")))
                .isEqualTo(MANIFEST);
    }

    @Test
    void anOriginIsOptionalAndOutsideTheCheck() throws IOException {
        UUID origin = new UUID(3, 4);
        String stored = STORED.replace("  \"transid\"", "  \"origin\" : \"" + origin + "\",\n  \"transid\"");
        assertThat(decode(stored).origin()).isEqualTo(origin);
        assertThat(new String(decode(stored).encode(), StandardCharsets.UTF_8)).isEqualTo(stored);
        assertThat(decode(stored.replace(origin.toString(), "rotten"))).isEqualTo(MANIFEST);
    }

    @Test
    void aNewerVersionIsNoDamage() {
        assertThatThrownBy(() -> decode(STORED.replace("\"version\" : 1", "\"version\" : 2")))
                .isInstanceOf(UnreadableException.class)
                .hasMessageContaining("needs a newer jbtrfs");
    }

    @Test
    void refusesWhatItCannotTrust() {
        Map.of(
                        STORED.replace("0002", "0003"),
                        "do not match",
                        STORED.replace("2040-01-02T03:00:00Z", "soon"),
                        "malformed",
                        STORED.replace("\"size\"", "\"sise\""),
                        "no 'size'",
                        STORED.substring(0, 200),
                        "not valid JSON",
                        "[".repeat(5000),
                        "not a jbtrfs manifest",
                        "",
                        "not a jbtrfs manifest")
                .forEach((text, fault) -> assertThatThrownBy(() -> decode(text))
                        .isInstanceOf(DamagedException.class)
                        .hasMessageContaining(fault));
    }

    private static Manifest decode(String text) throws IOException {
        return Manifest.decode(text.getBytes(StandardCharsets.UTF_8));
    }
}
