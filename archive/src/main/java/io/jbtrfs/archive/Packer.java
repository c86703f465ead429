package io.jbtrfs.archive;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.Digests;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.security.MessageDigest;
import java.util.List;

/** Compresses, encrypts and hashes a stream on its way into an upload. */
final class Packer implements Closeable {
    private static final int LEVEL = 3;
    /** Each costs some 20 MiB. */
    private static final int WORKERS = 2;

    private final Store.Upload upload;
    private final MessageDigest digest = Digests.sha256();
    private final OutputStream zstd;
    private final WritableByteChannel input;
    private long size;
    private boolean over;

    record Packed(long size, String sha256) {}

    Packer(Store.Upload upload, List<String> recipients) throws IOException {
        this.upload = upload;
        OutputStream stored = recipients.isEmpty() ? new Stored() : AgeFormat.encrypt(new Stored(), recipients);
        zstd = new ZstdOutputStreamNoFinalizer(stored, LEVEL).setChecksum(true).setWorkers(WORKERS);
        input = ByteChannels.writingTo(zstd);
    }

    void write(ByteBuffer data) throws IOException {
        input.write(data);
    }

    Packed finish() throws IOException {
        zstd.close();
        return new Packed(size, Digests.finish(digest));
    }

    /** What has not been finished is dropped. */
    @Override
    public void close() throws IOException {
        over = true;
        zstd.close();
    }

    private final class Stored extends OutputStream {
        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (over) {
                return;
            }
            try {
                upload.write(bytes, offset, length);
            } catch (IOException e) {
                // The layers above flush as they close, and must not hide this failure behind another.
                over = true;
                throw e;
            }
            digest.update(bytes, offset, length);
            size += length;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }
    }
}
