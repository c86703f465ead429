package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.Part;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * Stores files as the objects directly below a prefix.
 *
 * @param listedSizes from the last listing, to tell a file from an error page that a proxy sends in its place
 */
record S3Store(BucketClient bucket, HostPath path, Map<Name, Long> listedSizes) implements Store {
    /** Longer than a writer retries its manifest, with room for clocks that differ. */
    private static final Duration COMMIT_TIME = Duration.ofHours(1);

    private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

    S3Store(BucketClient bucket, HostPath path) {
        this(bucket, path, new ConcurrentHashMap<>());
    }

    @Override
    public Location location() {
        return new Location.S3(bucket.name(), path);
    }

    @Override
    public Map<Name, File> list() throws IOException {
        Map<Name, File> files = new HashMap<>();
        String token = null;
        do {
            ListObjectsV2Request request = ListObjectsV2Request.builder()
                    .bucket(bucket.name())
                    .prefix(prefix())
                    .delimiter("/")
                    .continuationToken(token)
                    .build();
            ListObjectsV2Response page = bucket.retries()
                    .run(
                            "list '" + location() + "'",
                            () -> requireWhole(bucket.client().listObjectsV2(request)));
            for (S3Object object : page.contents()) {
                nameOf(object.key())
                        .filter(name -> !name.isReserved())
                        .ifPresent(name -> files.put(
                                name,
                                new File(name, object.size(), object.lastModified(), String.valueOf(object.eTag()))));
            }
            token = page.isTruncated() ? page.nextContinuationToken() : null;
        } while (token != null);
        listedSizes.clear();
        files.forEach((name, file) -> listedSizes.put(name, file.size()));
        return files;
    }

    /** A listing that is taken for complete when it is not could let pruning delete a parent. */
    private static ListObjectsV2Response requireWhole(ListObjectsV2Response page) throws IOException {
        if (page.isTruncated() == null || (page.isTruncated() && page.nextContinuationToken() == null)) {
            throw new IOException("the server's answer is incomplete");
        }
        return page;
    }

    @Override
    public boolean exists(Name name) throws IOException {
        return head(name).isPresent();
    }

    Optional<HeadObjectResponse> head(Name name) throws IOException {
        return bucket.retries().run("look for " + describe(name), () -> {
            try {
                return Optional.of(bucket.client()
                        .headObject(request -> request.bucket(bucket.name()).key(key(name))));
            } catch (S3Exception e) {
                if (e.statusCode() == 404) {
                    return Optional.empty();
                }
                throw e;
            }
        });
    }

    @Override
    public Optional<InputStream> read(Name name) throws IOException {
        return S3Download.start(this, name);
    }

    @Override
    public Upload create(Name name, long plannedBytes) {
        listedSizes.remove(name);
        return new S3Upload(this, name, PartSizes.forPlanned(plannedBytes));
    }

    @Override
    public void delete(Name name) throws IOException {
        bucket.retries()
                .run(
                        "delete " + describe(name),
                        () -> bucket.client()
                                .deleteObject(
                                        request -> request.bucket(bucket.name()).key(key(name))));
    }

    @Override
    public boolean mayBeInUse(Name name) throws IOException {
        return head(name)
                .filter(object -> object.lastModified().isAfter(Instant.now().minus(COMMIT_TIME)))
                .isPresent();
    }

    @Override
    public void sweep() throws IOException {
        Instant limit = Instant.now().minus(ABANDONED_AFTER);
        abortUploads(
                prefix(),
                upload -> nameOf(upload.key())
                                .flatMap(FileNames::snapshotOfStream)
                                .isPresent()
                        && upload.initiated().isBefore(limit)
                        && lastPartOf(upload).isBefore(limit));
    }

    /** Once a file is there, no other upload of it can succeed. */
    void abortRivalsOf(Name name) throws IOException {
        abortUploads(key(name), upload -> upload.key().equals(key(name)));
    }

    private void abortUploads(String prefix, Predicate<MultipartUpload> which) throws IOException {
        bucket.retries()
                .tryBriefly(
                        "abort old uploads to '" + location() + "'",
                        () -> bucket
                                .client()
                                .listMultipartUploadsPaginator(
                                        request -> request.bucket(bucket.name()).prefix(prefix))
                                .uploads()
                                .stream()
                                .filter(which)
                                .forEach(upload -> abort(upload.key(), upload.uploadId())));
    }

    void abort(String key, String uploadId) {
        bucket.client()
                .abortMultipartUpload(
                        request -> request.bucket(bucket.name()).key(key).uploadId(uploadId));
    }

    private Instant lastPartOf(MultipartUpload upload) {
        return bucket
                .client()
                .listPartsPaginator(request ->
                        request.bucket(bucket.name()).key(upload.key()).uploadId(upload.uploadId()))
                .parts()
                .stream()
                .map(Part::lastModified)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .orElse(upload.initiated());
    }

    @Override
    public long freeBytes() {
        return -1;
    }

    @Override
    public long filesystemId() {
        return 0;
    }

    String key(Name name) {
        return prefix() + ObjectKeys.encode(name.bytes());
    }

    private Optional<Name> nameOf(String key) {
        String prefix = prefix();
        return key.startsWith(prefix) ? ObjectKeys.decode(key.substring(prefix.length())) : Optional.empty();
    }

    private String prefix() {
        Bytes below = path.bytes().slice(1, path.bytes().length());
        return below.isEmpty() ? "" : ObjectKeys.encode(below) + "/";
    }
}
