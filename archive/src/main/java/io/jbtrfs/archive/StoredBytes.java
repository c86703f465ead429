package io.jbtrfs.archive;

import io.jbtrfs.archive.store.BlockInput;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot's files, and hashes them on the way. */
final class StoredBytes extends BlockInput {
    private final Store store;
    private final ArchivedSnapshot snapshot;
    private final Iterator<Name> files;
    private final MessageDigest digest = Digests.sha256();
    private InputStream current = InputStream.nullInputStream();
    private long size;
    private @Nullable String sha256;
    private @Nullable IOException failure;

    StoredBytes(Store store, ArchivedSnapshot snapshot) {
        this.store = store;
        this.snapshot = snapshot;
        this.files = snapshot.files().iterator();
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (failure != null) {
            throw failure;
        }
        try {
            int count;
            while ((count = current.read(into, offset, length)) < 0 && files.hasNext()) {
                current.close();
                Name file = files.next();
                current = store.read(file).orElseThrow(() -> new IOException(store.describe(file) + " is missing"));
            }
            if (count > 0) {
                digest.update(into, offset, count);
                size += count;
            }
            return count;
        } catch (IOException e) {
            failure = e;
            throw e;
        } catch (RuntimeException e) {
            // Further up, it would be taken for a decoder's complaint about the bytes.
            failure = new IOException("cannot read " + store.describe(snapshot.name()) + ": " + e, e);
            throw failure;
        }
    }

    /** Set if the store failed, which says nothing about the bytes. */
    @Nullable
    IOException failure() {
        return failure;
    }

    /** Reads the rest, and compares it all with the manifest. */
    void requireIntact() throws IOException {
        if (!isIntact()) {
            throw new DamagedException("its SHA-256 is not the one in its manifest");
        }
    }

    /** The same as a question. Without a manifest there is nothing to differ from. */
    boolean isIntact() throws IOException {
        byte[] rest = new byte[128 * 1024];
        while (readSome(rest, 0, rest.length) >= 0) {
            // Reading is what hashes it.
        }
        if (sha256 == null) {
            sha256 = Digests.finish(digest);
        }
        Manifest manifest = snapshot.manifest();
        return manifest == null || (size == manifest.size() && sha256.equals(manifest.sha256()));
    }

    @Override
    public void close() throws IOException {
        current.close();
    }
}
