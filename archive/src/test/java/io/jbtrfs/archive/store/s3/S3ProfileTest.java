package io.jbtrfs.archive.store.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No client is made here, so nothing can be contacted. */
class S3ProfileTest {
    private static final Location BUCKET = new Location.S3("bucket", HostPath.of("/"));

    @TempDir
    Path home;

    @BeforeEach
    void writeProfiles() throws IOException {
        Path aws = Files.createDirectory(home.resolve(".aws"));
        Files.writeString(aws.resolve("credentials"), """
                [default]
                aws_access_key_id = usual
                aws_secret_access_key = dummy
                """);
        Files.writeString(aws.resolve("config"), """
                [profile other]
                aws_access_key_id = other
                aws_secret_access_key = dummy
                region = north
                endpoint_url = http://127.0.0.1:1
                [profile role]
                role_arn = dummy
                source_profile = default
                """);
    }

    @Test
    void theEnvironmentGoesBeforeTheProfile() throws IOException {
        S3Profile profile = profile(
                "AWS_PROFILE",
                "other",
                "AWS_ACCESS_KEY_ID",
                "mine",
                "AWS_SECRET_ACCESS_KEY",
                "x",
                "AWS_REGION",
                "south");
        assertThat(profile.credentials(BUCKET).accessKeyId()).isEqualTo("mine");
        assertThat(profile.region()).isEqualTo("south");
    }

    @Test
    void readsBothFiles() throws IOException {
        assertThat(profile().credentials(BUCKET).accessKeyId()).isEqualTo("usual");
        assertThat(profile().region()).isEqualTo("us-east-1");
        S3Profile other = profile("AWS_PROFILE", "other");
        assertThat(other.credentials(BUCKET).accessKeyId()).isEqualTo("other");
        assertThat(other.region()).isEqualTo("north");
        assertThat(other.endpoint()).contains("http://127.0.0.1:1");
    }

    @Test
    void takesNothingButKeys() {
        assertThatThrownBy(() -> profile("AWS_PROFILE", "role").credentials(BUCKET))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("no credentials");
    }

    @Test
    void namesQuotesAndFalseSpacesWithoutShowingTheSecret() throws IOException {
        Map<String, String> causes = Map.of(
                "\"hush\"", "is in quotes",
                "'hush'", "is in quotes",
                "\u201chush\u201d", "is in quotes",
                "hush\u00a0", "a no-break space",
                "\u00a0hush", "a no-break space",
                "hu\u200bsh", "an invisible character");
        for (var entry : causes.entrySet()) {
            assertRefused(
                    profile("AWS_ACCESS_KEY_ID", "id", "AWS_SECRET_ACCESS_KEY", entry.getKey()),
                    "AWS_SECRET_ACCESS_KEY",
                    entry.getValue());
            assertRefused(
                    withCredentials("[default]\naws_access_key_id = id\naws_secret_access_key = " + entry.getKey()),
                    ".aws/credentials",
                    entry.getValue());
        }
        String keys = "aws_access_key_id = id\naws_secret_access_key = hush\n";
        assertRefused(withCredentials("[default]\n" + keys.replace("key =", "key\u00a0=")), "line 3", "no-break space");
        assertRefused(withCredentials("[default]\u00a0\n" + keys), "line 1", "no-break space");
        assertThatThrownBy(withCredentials("[default]\nendpoint_url\u00a0= http://127.0.0.1:1")::endpoint)
                .hasMessageContaining("no-break space");
        assertThat(withCredentials("#\u00a0mine\n[default]\n" + keys + "[unused]\nregion = \u00a0\"north\"")
                        .credentials(BUCKET)
                        .secretAccessKey())
                .isEqualTo("hush");
    }

    private static void assertRefused(S3Profile profile, String... fragments) {
        assertThatThrownBy(() -> profile.credentials(BUCKET))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContainingAll(fragments)
                .hasMessageNotContaining("hush");
    }

    private S3Profile withCredentials(String text) throws IOException {
        Files.writeString(home.resolve(".aws/credentials"), text);
        return profile();
    }

    private S3Profile profile(String... variables) throws IOException {
        Map<String, String> environment = new HashMap<>(Map.of("HOME", home.toString()));
        for (int i = 0; i < variables.length; i += 2) {
            environment.put(variables[i], variables[i + 1]);
        }
        return new S3Profile(environment);
    }
}
