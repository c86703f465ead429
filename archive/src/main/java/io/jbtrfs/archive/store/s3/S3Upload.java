package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Threads;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** Uploads an object from memory, part by part. One that fits into a part takes one request. */
final class S3Upload implements Store.Upload {
    /** Tells our object from a rival's when the answer to our commit is lost. */
    private static final String WRITER_KEY = "jbtrfs-writer";

    private static final String CONTENT_TYPE = "application/octet-stream";
    private static final int SLOWEST_BYTES_PER_SECOND = 8 * 1024;

    private final S3Store store;
    private final BucketClient bucket;
    private final Name name;
    private final String key;
    private final String action;
    private final PartSizes sizes;
    private final String writer = UUID.randomUUID().toString();
    private final List<CompletedPart> arrived = new ArrayList<>();
    private Buffer filling = new Buffer();
    private Buffer spare = new Buffer();
    private int partNumber = 1;
    private long size;
    private @Nullable String uploadId;
    private @Nullable Future<CompletedPart> underWay;
    private boolean conditional = true;
    private boolean committed;
    private boolean atStake;

    S3Upload(S3Store store, Name name, PartSizes sizes) {
        this.store = store;
        this.bucket = store.bucket();
        this.name = name;
        this.key = store.key(name);
        this.action = "write " + store.describe(name);
        this.sizes = sizes;
        this.atStake = FileNames.snapshotOfStream(name).isPresent();
        if (atStake) {
            bucket.retries().uploadBegan();
        }
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            if (filling.size == sizes.of(partNumber)) {
                sendPart();
            }
            done += filling.take(bytes, offset + done, length - done, sizes.of(partNumber));
        }
        size += length;
    }

    private void sendPart() throws IOException {
        if (partNumber > PartSizes.MAX_PARTS) {
            throw new IOException("cannot " + action + ": it needs more than " + PartSizes.MAX_PARTS + " parts");
        }
        if (uploadId == null) {
            uploadId = bucket.retries().run(action, this::begin);
        }
        awaitPart();
        Buffer full = filling;
        UploadPartRequest.Builder request = UploadPartRequest.builder()
                .bucket(bucket.name())
                .key(key)
                .uploadId(uploadId)
                .partNumber(partNumber);
        FutureTask<CompletedPart> task = new FutureTask<>(() -> upload(request, full));
        Thread.ofPlatform().daemon().name("uploader").start(task);
        underWay = task;
        if (sizes.allowsTwo(partNumber++)) {
            filling = spare;
            spare = full;
        } else {
            awaitPart();
        }
    }

    private String begin() {
        return bucket.client()
                .createMultipartUpload(request -> request.bucket(bucket.name())
                        .key(key)
                        .contentType(CONTENT_TYPE)
                        .metadata(Map.of(WRITER_KEY, writer)))
                .uploadId();
    }

    private CompletedPart upload(UploadPartRequest.Builder builder, Buffer part) throws IOException {
        UploadPartRequest request = builder.contentMD5(part.md5())
                .overrideConfiguration(part.timeLimit())
                .build();
        String tag = bucket.retries()
                .run(action, () -> bucket.client().uploadPart(request, part.body()))
                .eTag();
        bucket.retries().partArrived();
        part.size = 0;
        return CompletedPart.builder()
                .partNumber(request.partNumber())
                .eTag(tag)
                .build();
    }

    private void awaitPart() throws IOException {
        if (underWay != null) {
            arrived.add(Threads.result(underWay));
            underWay = null;
        }
    }

    @Override
    public boolean commit() throws IOException {
        if (uploadId != null) {
            sendPart();
            awaitPart();
        }
        // Not every provider heeds If-None-Match.
        if (store.exists(name)) {
            return false;
        }
        boolean accepted = bucket.retries().run(action, this::finish);
        bucket.retries().partArrived();
        // The answer to a completion begins with 200 before the outcome is known.
        committed = (accepted && uploadId == null) || isInPlace();
        if (!committed && !store.exists(name)) {
            throw new IOException("cannot " + action + ": the server has dropped the upload; run this again");
        }
        if (committed && FileNames.snapshotOfStream(name).isPresent()) {
            store.abortRivalsOf(name);
        }
        return committed;
    }

    /** False if the object is there already, which an earlier attempt of ours may have done. */
    private boolean finish() {
        String condition = conditional ? "*" : null;
        try {
            if (uploadId == null) {
                bucket.client()
                        .putObject(
                                request -> request.bucket(bucket.name())
                                        .key(key)
                                        .metadata(Map.of(WRITER_KEY, writer))
                                        .contentMD5(filling.md5())
                                        .ifNoneMatch(condition)
                                        .overrideConfiguration(filling.timeLimit()),
                                filling.body());
            } else {
                bucket.client()
                        .completeMultipartUpload(request -> request.bucket(bucket.name())
                                .key(key)
                                .uploadId(uploadId)
                                .ifNoneMatch(condition)
                                .multipartUpload(upload -> upload.parts(arrived)));
            }
            return true;
        } catch (S3Exception e) {
            if (e.statusCode() == 501 && conditional) {
                conditional = false;
                return finish();
            }
            boolean uploadIsGone = uploadId != null
                    && (e.statusCode() == 404 || S3Failures.code(e).equals("InvalidPart"));
            if (e.statusCode() == 412 || uploadIsGone) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public boolean isInPlace() throws IOException {
        return store.head(name)
                .filter(object -> Objects.equals(object.contentLength(), size))
                .filter(object -> object.metadata().containsValue(writer))
                .isPresent();
    }

    @Override
    public void close() throws IOException {
        if (atStake) {
            atStake = false;
            bucket.retries().uploadEnded();
        }
        if (underWay != null) {
            underWay.cancel(true);
        }
        String id = uploadId;
        if (id != null && !committed) {
            bucket.retries().tryBriefly("abort the upload of " + store.describe(name), () -> store.abort(key, id));
        }
    }

    /** One part's bytes, in blocks, so that growing copies nothing. */
    private static final class Buffer {
        private static final int BLOCK = 256 * 1024;

        private final List<byte[]> blocks = new ArrayList<>();
        int size;

        int take(byte[] bytes, int offset, int length, int capacity) {
            if (size == blocks.size() * BLOCK) {
                blocks.add(new byte[BLOCK]);
            }
            int count = Math.min(length, Math.min(BLOCK - size % BLOCK, capacity - size));
            System.arraycopy(bytes, offset, blocks.get(size / BLOCK), size % BLOCK, count);
            size += count;
            return count;
        }

        String md5() {
            MessageDigest digest = Digests.start("MD5");
            for (int at = 0; at < size; at += BLOCK) {
                digest.update(blocks.get(at / BLOCK), 0, Math.min(BLOCK, size - at));
            }
            return Base64.getEncoder().encodeToString(digest.digest());
        }

        RequestBody body() {
            return RequestBody.fromContentProvider(this::open, size, CONTENT_TYPE);
        }

        private InputStream open() {
            List<InputStream> pieces = new ArrayList<>();
            for (int at = 0; at < size; at += BLOCK) {
                pieces.add(new ByteArrayInputStream(blocks.get(at / BLOCK), 0, Math.min(BLOCK, size - at)));
            }
            return new SequenceInputStream(Collections.enumeration(pieces));
        }

        /** A socket has no timeout for writing. */
        AwsRequestOverrideConfiguration timeLimit() {
            return AwsRequestOverrideConfiguration.builder()
                    .apiCallAttemptTimeout(Duration.ofMinutes(3).plusSeconds(size / SLOWEST_BYTES_PER_SECOND))
                    .build();
        }
    }
}
