package io.jbtrfs.archive.store.s3;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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
    private final List<ProfileSource> files = new ArrayList<>();

    private interface Source {
        Optional<String> value(String key) throws BadSettingException;
    }

    S3Profile(Map<String, String> environment) throws IOException {
        this.environment = environment;
        this.name = variable("AWS_PROFILE").orElse("default");
        read("AWS_SHARED_CREDENTIALS_FILE", "credentials", ProfileFile.Type.CREDENTIALS);
        read("AWS_CONFIG_FILE", "config", ProfileFile.Type.CONFIGURATION);
    }

    AwsCredentials credentials(Location location) throws BadSettingException {
        Optional<AwsCredentials> given = keys(key -> variable(key.toUpperCase(Locale.ROOT)));
        return (given.isPresent() ? given : keys(this::property))
                .orElseThrow(() -> new BadSettingException("there are no credentials for '" + location
                        + "'; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or put both keys into the profile '"
                        + ByteText.printable(name) + "' in ~/.aws/credentials"));
    }

    String region() throws BadSettingException {
        Optional<String> given = variable("AWS_REGION", "AWS_DEFAULT_REGION");
        return (given.isPresent() ? given : property("region")).orElse("us-east-1");
    }

    Optional<String> endpoint() throws BadSettingException {
        Optional<String> found = variable("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
        String section = found.isPresent() ? null : property("services").orElse(null);
        if (section != null) {
            found = inFiles(
                    "endpoint_url",
                    file -> file.getSection("services", section).flatMap(all -> all.property("s3.endpoint_url")));
        }
        return found.isPresent() ? found : property("endpoint_url");
    }

    private static Optional<AwsCredentials> keys(Source source) throws BadSettingException {
        String id = source.value("aws_access_key_id").orElse(null);
        String secret = source.value("aws_secret_access_key").orElse(null);
        if (id == null || secret == null) {
            return Optional.empty();
        }
        String token = source.value("aws_session_token").orElse(null);
        return Optional.of(
                token == null
                        ? AwsBasicCredentials.create(id, secret)
                        : AwsSessionCredentials.create(id, secret, token));
    }

    private void read(String variable, String usualName, ProfileFile.Type type) throws IOException {
        // A system service has no HOME.
        String home = unchecked("HOME").orElseGet(() -> System.getProperty("user.home"));
        HostPath path = HostPath.of(unchecked(variable).orElse(home + "/.aws/" + usualName));
        try {
            Stat.of(path);
        } catch (ErrnoException _) {
            // A path may hold any character, so it is suspect only if it leads nowhere.
            variable(variable);
            return;
        }
        files.add(ProfileSource.read(path, type));
    }

    /** The value of the first of these that is set. */
    private Optional<String> variable(String... keys) throws BadSettingException {
        for (String key : keys) {
            Optional<String> value = unchecked(key);
            if (value.isPresent()) {
                PastedText.requireTrueSpaces(key, value.get());
                PastedText.requireUnquoted(key, value.get());
                return value;
            }
        }
        return Optional.empty();
    }

    private Optional<String> unchecked(String key) {
        return Optional.ofNullable(environment.get(key)).map(String::strip).filter(value -> !value.isEmpty());
    }

    private Optional<String> property(String key) throws BadSettingException {
        return inFiles(key, file -> file.profile(name).flatMap(profile -> profile.property(key)));
    }

    private Optional<String> inFiles(String key, Function<ProfileFile, Optional<String>> lookUp)
            throws BadSettingException {
        for (ProfileSource file : files) {
            Optional<String> value = file.value(key, lookUp);
            if (value.isPresent()) {
                return value;
            }
        }
        return Optional.empty();
    }
}
