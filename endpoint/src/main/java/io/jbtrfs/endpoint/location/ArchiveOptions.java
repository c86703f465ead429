package io.jbtrfs.endpoint.location;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The settings of archive: and s3:// locations.
 *
 * @param recipients the age keys that new streams are encrypted to; with none, they are not encrypted
 * @param identity a file of secret age keys, for reading streams
 * @param fullEvery how much newer than the start of its chain a snapshot must be to start another; null for never
 * @param s3Endpoint the server, if it is not Amazon's
 */
public record ArchiveOptions(
        List<String> recipients,
        @Nullable HostPath identity,
        @Nullable Duration fullEvery,
        @Nullable URI s3Endpoint) {
    public static final ArchiveOptions DEFAULT = new ArchiveOptions(List.of(), null, null, null);

    public static String parseRecipient(String text) throws BadSettingException {
        AgeRecipients.parse(text.strip());
        return text.strip();
    }

    public static URI parseEndpoint(String text) throws BadSettingException {
        if (text.contains("@")) {
            throw new BadSettingException(
                    "an S3 endpoint takes no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
        try {
            URI uri = new URI(text.contains("://") ? text : "https://" + text);
            if (List.of("http", "https").contains(String.valueOf(uri.getScheme())) && uri.getHost() != null) {
                return uri;
            }
        } catch (URISyntaxException _) {
            // The message below says what is wanted.
        }
        throw new BadSettingException(
                "'" + ByteText.printable(text) + "' is not an S3 endpoint: write it as https://host[:port]");
    }

    /** Tells one set of recipients from another, without giving away the keys that anyone could forge a stream with. */
    @Nullable
    public String recipientsDigest() {
        return recipients.isEmpty()
                ? null
                : Digests.sha256(recipients.stream()
                        .map(key -> key.toLowerCase(Locale.ROOT) + "\n")
                        .sorted()
                        .distinct()
                        .collect(Collectors.joining()));
    }
}
