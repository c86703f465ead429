package io.jbtrfs.archive.store.s3;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.profiles.ProfileFile;

/**
 * Reads keys and region from the environment or the profile files. The SDK's providers are not used: even the one for
 * profiles can be told to ask a metadata service, or to run a program.
 */
final class S3Profile {
    private final Map<String, String> environment;
    private final String name;
    private final ProfileFile files;

    S3Profile(Map<String, String> environment) throws IOException {
        this.environment = environment;
        this.name = variable("AWS_PROFILE").orElse("default");
        ProfileFile.Aggregator both = ProfileFile.aggregator();
        read("AWS_SHARED_CREDENTIALS_FILE", "credentials", ProfileFile.Type.CREDENTIALS)
                .ifPresent(both::addFile);
        read("AWS_CONFIG_FILE", "config", ProfileFile.Type.CONFIGURATION).ifPresent(both::addFile);
        this.files = both.build();
    }

    AwsCredentials credentials(Location location) throws BadSettingException {
        return keys(key -> variable(key.toUpperCase(Locale.ROOT)))
                .or(() -> keys(this::property))
                .orElseThrow(() -> new BadSettingException("there are no credentials for '" + location
                        + "'; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or put both keys into the profile '"
                        + ByteText.printable(name) + "' in ~/.aws/credentials"));
    }

    String region() {
        return variable("AWS_REGION")
                .or(() -> variable("AWS_DEFAULT_REGION"))
                .or(() -> property("region"))
                .orElse("us-east-1");
    }

    Optional<String> endpoint() {
        return variable("AWS_ENDPOINT_URL_S3")
                .or(() -> variable("AWS_ENDPOINT_URL"))
                .or(() -> property("services")
                        .flatMap(section -> files.getSection("services", section))
                        .flatMap(services -> services.property("s3.endpoint_url")))
                .or(() -> property("endpoint_url"));
    }

    private static Optional<AwsCredentials> keys(Function<String, Optional<String>> source) {
        String id = source.apply("aws_access_key_id").orElse(null);
        String secret = source.apply("aws_secret_access_key").orElse(null);
        String token = source.apply("aws_session_token").orElse(null);
        if (id == null || secret == null) {
            return Optional.empty();
        }
        return Optional.of(
                token == null
                        ? AwsBasicCredentials.create(id, secret)
                        : AwsSessionCredentials.create(id, secret, token));
    }

    private Optional<ProfileFile> read(String variable, String usualName, ProfileFile.Type type) throws IOException {
        // A system service has no HOME.
        String home = variable("HOME").orElseGet(() -> System.getProperty("user.home"));
        HostPath path = HostPath.of(variable(variable).orElse(home + "/.aws/" + usualName));
        try {
            Stat.of(path);
        } catch (ErrnoException _) {
            return Optional.empty();
        }
        InputStream text = new ByteArrayInputStream(TextFile.read(path).getBytes(StandardCharsets.UTF_8));
        try {
            return Optional.of(ProfileFile.builder().content(text).type(type).build());
        } catch (IllegalArgumentException | IllegalStateException e) {
            throw new BadSettingException("'" + path + "' is not a profile file: " + e.getMessage(), e);
        }
    }

    private Optional<String> variable(String key) {
        return Optional.ofNullable(environment.get(key)).map(String::strip).filter(value -> !value.isEmpty());
    }

    private Optional<String> property(String key) {
        return files.profile(name).flatMap(profile -> profile.property(key)).filter(value -> !value.isBlank());
    }
}
