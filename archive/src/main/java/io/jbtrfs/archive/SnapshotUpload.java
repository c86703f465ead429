package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Puts one snapshot into an archive: the stream, and then its manifest. There is no lock. A name goes to whoever commits
 * first, and a writer looks for its parent after writing its manifest, just as {@link SnapshotRemoval} looks for children after
 * deleting one, so that one of the two sees the other.
 */
final class SnapshotUpload {
    private final Store store;
    private final Catalog catalog;
    private final ArchiveOptions options;
    private final ReceiveRequest request;
    private final Name streamFile;
    private final Name manifestFile;

    SnapshotUpload(Store store, Catalog catalog, ArchiveOptions options, ReceiveRequest request) throws IOException {
        FileNames.requireFit(request.name());
        this.store = store;
        this.catalog = catalog;
        this.options = options;
        this.request = request;
        this.streamFile = FileNames.stream(request.name(), !options.recipients().isEmpty());
        this.manifestFile = FileNames.manifest(request.name());
    }

    void receive(StreamChunks stream) throws IOException {
        Catalog.Contents contents = catalog.read();
        Chains chains = contents.chains();
        if (chains.named(request.name()).isPresent()) {
            throw nameInUse();
        }
        if (options.recipients().isEmpty() && chains.snapshots().stream().anyMatch(ArchivedSnapshot::isEncrypted)) {
            // A forgotten option would hand the data to the storage, and that cannot be taken back.
            throw new BadSettingException("'" + store.location() + "' holds encrypted snapshots, and '" + request.name()
                    + "' would not be; name a recipient, or use another location");
        }
        boolean stray = hasStray();
        try (Store.Upload upload = store.create(streamFile, request.plannedBytes())) {
            Manifest manifest = pack(stream, upload, chains);
            if (stray && hasStray()) {
                store.delete(streamFile);
            }
            publish(upload, manifest);
        }
        if (contents.marked().contains(request.name())) {
            try {
                store.delete(FileNames.marker(request.name()));
            } catch (IOException _) {
                // It is about an earlier manifest, and so does no harm.
            }
        }
    }

    /** What a stream follows need not be here: a copy from another archive can name its origin there. */
    private UUID originOf(Identity identity, Chains chains) {
        UUID before = identity.parentUuid() != null ? identity.parentUuid() : request.follows();
        return before == null
                ? identity.uuid()
                : chains.find(before).flatMap(chains::originOf).orElse(before);
    }

    /** Whether a run that ended before its manifest has left a stream under our name. */
    private boolean hasStray() throws IOException {
        boolean found = store.exists(streamFile);
        boolean inUse = found && store.mayBeInUse(streamFile);
        if (store.exists(manifestFile) || (found && isBtrbks())) {
            throw nameInUse();
        }
        if (inUse) {
            throw occupied();
        }
        return found;
    }

    private boolean isBtrbks() throws IOException {
        Bytes sidecar = streamFile.bytes().concat(Bytes.of(".info"));
        return sidecar.length() <= Name.MAX_LENGTH && store.exists(Name.parse(sidecar));
    }

    private Manifest pack(StreamChunks stream, Store.Upload upload, Chains chains) throws IOException {
        Instant began = Instant.now();
        try (Packer packer = new Packer(upload, options.recipients())) {
            SingleStream commands = new SingleStream(new Copying(stream, packer));
            Identity identity = commands.identity();
            if (!identity.name().equals(request.name()) || !identity.uuid().equals(request.uuid())) {
                throw new IOException("the stream holds '" + identity.name() + "' with the UUID " + identity.uuid()
                        + ", but '" + request.name() + "' with " + request.uuid() + " was announced");
            }
            requireParent(identity.parentUuid(), chains);
            while (commands.next() != null) {
                // Reading is what checks and stores it.
            }
            Packer.Packed packed = packer.finish();
            return new Manifest(
                    identity.uuid(),
                    identity.parentUuid(),
                    originOf(identity, chains),
                    identity.transid(),
                    Objects.requireNonNullElse(request.created(), began),
                    began,
                    options.recipientsDigest(),
                    commands.offset(),
                    packed.size(),
                    packed.sha256());
        }
    }

    private void publish(Store.Upload upload, Manifest manifest) throws IOException {
        byte[] encoded = manifest.encode();
        try {
            if (!upload.commit()) {
                throw store.exists(manifestFile) ? nameInUse() : occupied();
            }
            if (!store.put(manifestFile, encoded)) {
                throw nameInUse();
            }
            if (!upload.isInPlace()) {
                throw occupied();
            }
            if (manifest.parentUuid() != null) {
                requireParent(manifest.parentUuid(), catalog.read().chains());
            }
        } catch (LinkLostException e) {
            // Nothing can be taken back now. What is there is whole, or has no manifest.
            throw e;
        } catch (IOException e) {
            withdraw(upload, encoded, e);
            throw e;
        }
    }

    private void withdraw(Store.Upload upload, byte[] manifest, IOException cause) {
        try {
            if (Arrays.equals(store.readStart(manifestFile, Manifest.MAX_SIZE).orElse(null), manifest)) {
                store.delete(manifestFile);
            }
            if (upload.isInPlace()) {
                store.delete(streamFile);
            }
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
    }

    private void requireParent(@Nullable UUID parent, Chains chains) throws IOException {
        if (parent != null && chains.find(parent).filter(chains::isWhole).isEmpty()) {
            throw new IOException("cannot archive '" + request.name() + "': its parent " + parent + " is not in '"
                    + store.location() + "', or cannot be restored from there");
        }
    }

    private NameTakenException nameInUse() {
        return new NameTakenException(store.describe(request.name()) + " already exists");
    }

    private OccupiedException occupied() {
        return new OccupiedException(
                "another run is writing " + store.describe(streamFile) + ", or has only just stopped; try again later");
    }

    /** Hands on a stream, and stores what it hands on. */
    private static final class Copying extends ByteChannels.Borrowed implements ReadableByteChannel {
        private final StreamChunks stream;
        private final Packer packer;
        private ByteBuffer current = ByteBuffer.allocate(0);

        Copying(StreamChunks stream, Packer packer) {
            this.stream = stream;
            this.packer = packer;
        }

        @Override
        public int read(ByteBuffer into) throws IOException {
            while (!current.hasRemaining()) {
                StreamChunks.Chunk chunk = stream.next();
                if (chunk == null) {
                    return -1;
                }
                current = chunk.data();
            }
            int count = Math.min(into.remaining(), current.remaining());
            ByteBuffer piece = current.slice(current.position(), count);
            current.position(current.position() + count);
            packer.write(piece.duplicate());
            into.put(piece);
            return count;
        }
    }
}
