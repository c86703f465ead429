package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.archive.store.Stores;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;

/** A client for one bucket. All that the SDK would otherwise look up, in a metadata service too, is set here. */
public record BucketClient(String name, S3Client client, Retries retries) implements Stores {
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d+){3}|\\[::1]");

    public static Stores connect(Location.S3 location, @Nullable URI given, Map<String, String> environment)
            throws IOException {
        return connect(location, given, environment, new Retries());
    }

    static Stores connect(Location.S3 location, @Nullable URI given, Map<String, String> environment, Retries retries)
            throws IOException {
        S3Profile profile = new S3Profile(environment);
        String configured = given == null ? profile.endpoint().orElse(null) : null;
        URI endpoint = configured == null ? given : ArchiveOptions.parseEndpoint(configured);
        boolean mayUseProxy =
                endpoint == null || !LOOPBACK.matcher(endpoint.getHost()).matches();
        S3ClientBuilder builder = S3Client.builder()
                .credentialsProvider(StaticCredentialsProvider.create(profile.credentials(location)))
                .region(Region.of(profile.region()))
                // The mode "auto" asks the instance metadata where it runs.
                .defaultsMode(DefaultsMode.STANDARD)
                .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry())
                        .defaultProfileFile(ProfileFile.aggregator().build()))
                // Many providers refuse the newer checksums and chunked signing. All check Content-MD5.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false))
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(15))
                        .socketTimeout(Duration.ofMinutes(2))
                        .proxyConfiguration(proxy ->
                                proxy.useEnvironmentVariablesValues(mayUseProxy).useSystemPropertyValues(mayUseProxy)));
        if (endpoint != null) {
            builder.endpointOverride(endpoint).forcePathStyle(true);
        }
        return new BucketClient(location.bucket(), builder.build(), retries);
    }

    @Override
    public Store at(HostPath path) {
        return new S3Store(this, path);
    }

    @Override
    public void reportRetriesTo(RetryListener listener) {
        retries.reportTo(listener);
    }

    @Override
    public void close() {
        client.close();
    }
}
