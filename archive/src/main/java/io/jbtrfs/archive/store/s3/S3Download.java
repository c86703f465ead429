package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.BlockInput;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;

/** Reads an object, and after a broken connection goes on from where it was. */
final class S3Download extends BlockInput {
    /** Each filling is a request on another thread. A manifest fits into the first, for which nobody waits long. */
    private static final int FIRST_FILLING = 32 * 1024;

    private static final int LATER_FILLING = 256 * 1024;

    private final BucketClient bucket;
    private final GetObjectRequest whole;
    private final String action;
    private final long size;
    private final String version;
    private @Nullable ResponseInputStream<GetObjectResponse> body;
    private long position;
    private ByteBuffer arrived = ByteBuffer.allocate(0);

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
        Optional<S3Download> download = bucket.retries().run(action, () -> {
            try {
                ResponseInputStream<GetObjectResponse> body = bucket.client().getObject(whole);
                if (body.response().contentLength() == null) {
                    body.abort();
                    throw new IOException("the server's answer has no length");
                }
                return Optional.of(new S3Download(bucket, whole, action, body));
            } catch (NoSuchKeyException _) {
                return Optional.empty();
            }
        });
        Long listed = store.listedSizes().get(name);
        if (download.isPresent() && listed != null && listed != download.get().size) {
            download.get().close();
            throw new IOException("cannot " + action + ": the server's answer has " + download.get().size
                    + " bytes, and not the " + listed + " that it has listed; try again");
        }
        return download.map(InputStream.class::cast);
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (!arrived.hasRemaining()) {
            if (position >= size) {
                return -1;
            }
            int wanted = (int) Math.min(size - position, position == 0 ? FIRST_FILLING : LATER_FILLING);
            ByteBuffer filling =
                    arrived.capacity() == wanted ? arrived.duplicate().clear() : ByteBuffer.allocate(wanted);
            arrived = bucket.retries().run(action, position > 0, () -> fill(filling));
        }
        int count = Math.min(length, arrived.remaining());
        arrived.get(into, offset, count);
        return count;
    }

    /** The lock keeps an attempt that was given up apart from the next, which goes on with the same buffer. */
    private synchronized ByteBuffer fill(ByteBuffer buffer) throws IOException {
        while (buffer.hasRemaining()) {
            int count = readOnce(buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.remaining());
            buffer.position(buffer.position() + count);
            position += count;
        }
        if (body != null && position >= size) {
            // This keeps the connection for the next request.
            body.close();
            body = null;
        }
        return buffer.duplicate().flip();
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

    private synchronized void drop() {
        if (body != null) {
            body.abort();
            body = null;
        }
    }

    /** Ending a connection can wait for the network, and the caller must not. */
    @Override
    public void close() {
        Thread.startVirtualThread(this::drop);
    }
}
