package io.jbtrfs.archive;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends an archived snapshot as a stream. A receiver publishes at the end command, so that waits for the checksum. */
final class SnapshotDownload implements OutgoingStream {
    private static final int CHUNK_SIZE = 256 * 1024;

    private final Store store;
    private final ArchivedSnapshot snapshot;
    private final Cleanup opened;
    private final Unpacker unpacker;
    private final Pending pending = new Pending();
    private final StreamWriter writer;
    private boolean ended;
    private volatile boolean closed;

    private SnapshotDownload(
            Store store, ArchivedSnapshot snapshot, Cleanup opened, Unpacker unpacker, SingleStream stream, Name name)
            throws IOException {
        this.store = store;
        this.snapshot = snapshot;
        this.opened = opened;
        this.unpacker = unpacker;
        this.writer = new StreamWriter(ByteChannels.writingTo(pending), stream.version());
        writer.startStream();
        writer.write(stream.openingAs(name));
    }

    static OutgoingStream start(
            Store store, ArchivedSnapshot snapshot, Name name, AgeFormat.@Nullable Identities identities)
            throws IOException {
        try (Cleanup onFailure = new Cleanup()) {
            Cleanup opened = onFailure.add(new Cleanup());
            StoredBytes stored = opened.add(new StoredBytes(store, snapshot));
            Unpacker unpacker = opened.add(new Unpacker(
                    snapshot, stored, store.describe(snapshot.files().getFirst())));
            OutgoingStream stream =
                    new SnapshotDownload(store, snapshot, opened, unpacker, unpacker.open(identities), name);
            onFailure.cancel();
            return stream;
        } catch (DamagedException e) {
            throw marked(store, snapshot, e);
        }
    }

    private static DamagedException marked(Store store, ArchivedSnapshot snapshot, DamagedException damage) {
        try {
            if (snapshot.trouble() == null) {
                DamageMarker.write(
                        store, snapshot, new Trouble(Trouble.Kind.WRONG_BYTES, String.valueOf(damage.getMessage())));
            }
            return damage;
        } catch (IOException e) {
            return new DamagedException(damage.getMessage() + "; that is not recorded: " + e.getMessage(), damage);
        }
    }

    @Override
    public Estimate start() {
        return new Estimate(0, 0, List.of(), null);
    }

    @Override
    public synchronized @Nullable Chunk next() throws IOException {
        pending.reset();
        while (!ended && pending.size() < CHUNK_SIZE) {
            if (closed) {
                throw new InterruptedIOException("the transfer was abandoned");
            }
            Command command;
            try {
                command = unpacker.next();
            } catch (DamagedException e) {
                throw marked(store, snapshot, e);
            }
            ended = command == null;
            writer.write(command == null ? new Command.End() : command);
        }
        writer.flush();
        return pending.size() == 0 ? null : new Chunk(pending.contents(), null);
    }

    @Override
    public void close() throws IOException {
        closed = true;
        synchronized (this) {
            opened.close();
        }
    }

    private static final class Pending extends ByteArrayOutputStream {
        ByteBuffer contents() {
            return ByteBuffer.wrap(buf, 0, count);
        }
    }
}
