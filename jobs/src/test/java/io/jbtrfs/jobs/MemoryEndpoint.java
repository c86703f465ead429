package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.MemoryDirectory.Fault;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

/** Serves a {@link MemoryDirectory}. Its streams name only their parent, and one whose parent is missing is refused. */
public final class MemoryEndpoint implements Endpoint, SnapshotFacet {
    public static final long FULL_SIZE = 1000;
    public static final long INCREMENT_SIZE = 10;

    private final Location location;
    private final MemoryDirectory directory;
    private boolean closed;

    public MemoryEndpoint(Location location, MemoryDirectory directory) throws IOException {
        this.location = location;
        this.directory = directory;
        requireThere();
        directory.opened++;
    }

    /** The UUID of the live subvolume at a path. */
    public static UUID uuidOf(String path) {
        return new UUID(0, path.hashCode());
    }

    public boolean isClosed() {
        return closed;
    }

    @Override
    public Location location() {
        return location;
    }

    @Override
    public Access access() {
        return Access.FULL;
    }

    @Override
    public Listing list() throws IOException {
        requireThere();

        return directory.listing();
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        UUID family = named(request.snapshot()).subvolume().parentUuid();
        boolean related = request.parent() != null
                && Objects.equals(family, named(request.parent()).subvolume().parentUuid());
        return new Estimate(related ? INCREMENT_SIZE : FULL_SIZE, 0, List.of(), null);
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        Estimate start = estimate(request);
        String parent = request.parent() == null
                ? "-"
                : named(request.parent()).streamUuid().toString();
        return new OutgoingStream() {
            @Override
            public Estimate start() {
                return start;
            }

            @Override
            public Chunk next() throws IOException {
                if (directory.unreadable.contains(request.snapshot().toString())) {
                    throw new DamagedException("Input/output error");
                }
                return new Chunk(ByteBuffer.wrap(Bytes.of(parent).toArray()), null);
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        requireThere();
        String text = StandardCharsets.UTF_8.decode(stream.next().data()).toString();
        UUID parent = text.equals("-") ? null : UUID.fromString(text);
        if (parent != null && directory.find(parent).isEmpty()) {
            throw new AssertionError("the parent of " + request.name() + " is missing");
        }
        if (directory.fault == Fault.FULL) {
            throw new NoSpaceException("No space left on device");
        }
        StoredForm stored = StoredForm.needing(traits().entriesNeedParents() ? parent : null);
        ListedSubvolume replica =
                directory.replica(request.name(), request.uuid(), stored, parent != null ? parent : request.follows());
        if (directory.fault == Fault.CUT_AFTER_PUBLISHING) {
            throw new LinkLostException("the link dropped", null);
        }
        if (directory.fault == Fault.STOPS_WRITING) {
            directory.unwritten.add(replica);
            throw new IOException("Input/output error");
        }
    }

    @Override
    public void discard(PartialTransfer partial) {
        throw new AssertionError("it lists no partial transfer");
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        directory.subvolumes.remove(named(snapshot));
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return Optional.of(this);
    }

    @Override
    public Optional<SelfCheckFacet> selfCheck() {
        Name name = directory.subvolumes.isEmpty()
                ? Name.of("none")
                : directory.subvolumes.getLast().name();
        return Optional.of(() -> new SelfCheckReport(
                List.of(),
                directory.fault == Fault.DAMAGED
                        ? List.of(new SelfCheckReport.Fault(name, "a stream is damaged", List.of(name)))
                        : List.of(),
                List.of(),
                List.of()));
    }

    @Override
    public LiveSubvolume describe(HostPath path) {
        Subvolume live = new Subvolume(
                path, Name.of("live"), 5, uuidOf(path.toString()), null, false, 1, 1, 1, Timestamp.ZERO, null);
        return new LiveSubvolume(live, List.of());
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) {
        return transaction == 0 ? FULL_SIZE : INCREMENT_SIZE;
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) {
        return directory.snapshot(name.toString(), uuidOf(subvolume.toString())).subvolume();
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) {
        return false;
    }

    @Override
    public void close() {
        closed = true;
    }

    private ListedSubvolume named(BytePath path) throws IOException {
        requireThere();
        return directory.subvolumes.stream()
                .filter(one -> one.path().equals(path))
                .findFirst()
                .orElseThrow(() -> new IOException("there is no snapshot '" + path + "'"));
    }

    private void requireThere() throws IOException {
        if (closed) {
            throw new AssertionError(location + " is used after it was closed");
        }
        if (directory.fault == Fault.REFUSES) {
            throw new IOException("Permission denied (publickey)");
        }
        if (directory.fault == Fault.AWAY) {
            throw new UnreachableException("no route", null);
        }
    }
}
