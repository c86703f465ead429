package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.BlockInput;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;

/** Reads an object, and after a broken connection goes on from where it was. */
final class S3Download extends BlockInput {
    private final BucketClient bucket;
    private final GetObjectRequest whole;
    private final String action;
    private final long size;
    private final String version;
    private @Nullable ResponseInputStream<GetObjectResponse> body;
    private long position;

    private S3Download(
            BucketClient bucket, GetObjectRequest whole, String action, ResponseInputStream<GetObjectResponse> body) {
        this.bucket = bucket;
        this.whole = whole;
        this.action = action;
        this.size = body.response().contentLength();
        this.version = body.response().eTag();
        this.body = body;
    }

    static Optional<InputStream> start(S3Store store, Name name) throws IOException {
        BucketClient bucket = store.bucket();
        String action = "read " + store.describe(name);
        GetObjectRequest whole = GetObjectRequest.builder()
                .bucket(bucket.name())
                .key(store.key(name))
                .build();
        return bucket.retries().run(action, () -> {
            try {
                ResponseInputStream<GetObjectResponse> body = bucket.client().getObject(whole);
                if (body.response().contentLength() == null) {
                    body.abort();
                    throw new IOException("the server's answer has no length");
                }
                return Optional.<InputStream>of(new S3Download(bucket, whole, action, body));
            } catch (NoSuchKeyException _) {
                return Optional.empty();
            }
        });
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (position >= size) {
            return -1;
        }
        int count = bucket.retries().run(action, () -> readOnce(into, offset, length));
        position += count;
        return count;
    }

    private int readOnce(byte[] into, int offset, int length) throws IOException {
        try {
            if (body == null) {
                body = bucket.client()
                        .getObject(whole.toBuilder()
                                .range("bytes=" + position + "-")
                                .ifMatch(version)
                                .build());
                if (!Objects.equals(body.response().contentLength(), size - position)) {
                    throw new IOException("the server does not continue the download where it broke off");
                }
            }
            int count = body.read(into, offset, length);
            if (count < 0) {
                throw new IOException("the connection was closed after " + position + " of " + size + " bytes");
            }
            return count;
        } catch (IOException | RuntimeException e) {
            drop();
            throw e;
        }
    }

    private void drop() {
        if (body != null) {
            body.abort();
            body = null;
        }
    }

    @Override
    public void close() throws IOException {
        if (body != null && position >= size) {
            body.close();
            body = null;
        }
        drop();
    }
}
