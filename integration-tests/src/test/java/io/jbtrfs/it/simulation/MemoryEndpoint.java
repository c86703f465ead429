package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;

/** Serves a {@link MemoryStore} as a real endpoint serves a directory or an archive. It keeps no partial transfers. */
final class MemoryEndpoint implements Endpoint, SnapshotFacet, SelfCheckFacet {
    static final long FULL_SIZE = 1000;
    private static final long INCREMENT_SIZE = 10;
    private static final UUID NO_PARENT = new UUID(0, 0);

    private final Location location;
    private final MemoryWorld world;
    private volatile boolean closed;

    private interface Operation<T> {
        T on(MemoryStore store) throws IOException;
    }

    MemoryEndpoint(Location location, MemoryWorld world) {
        this.location = location;
        this.world = world;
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
        return locked(MemoryStore::listing);
    }

    @Override
    public Estimate estimate(SendRequest request) {
        return new Estimate(request.parent() == null ? FULL_SIZE : INCREMENT_SIZE, 0, List.of(), null);
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        String name = request.snapshot().toString();
        String parent = request.parent() == null ? null : request.parent().toString();
        Queue<ByteBuffer> rest = new ArrayDeque<>(List.of(encode(locked(store -> store.send(name, parent)))));
        boolean badSector = locked(store -> store.named(name).badSector);
        return new OutgoingStream() {
            @Override
            public Estimate start() {
                return new Estimate(0, 0, List.of(), null);
            }

            @Override
            public Chunk next() throws IOException {
                if (rest.isEmpty() && badSector) {
                    throw new DamagedException("cannot read '" + name + "/bad': Input/output error");
                }
                return rest.isEmpty() ? null : new Chunk(rest.remove(), null);
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        MemoryStore.Payload payload = decode(stream.next().data());
        locked(store -> {
            requireWriting(store);
            if (store.items.size() >= store.capacity) {
                throw new NoSpaceException("No space left on device");
            }
            return store;
        });
        if (stream.next() != null) {
            throw new IOException("the stream goes on after its end");
        }
        locked(store -> {
            MemoryStore.Item replica = store.add(
                    store.receive(request.name().toString(), request.uuid(), payload, request.follows(), true));
            store.stopped = store.aboutToStop;
            replica.onDisk = !store.stopped;
            return requireWriting(store);
        });
    }

    @Override
    public void discard(PartialTransfer partial) {
        throw new AssertionError("it lists no partial transfer");
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        locked(store -> {
            store.stopped = store.aboutToStop;
            return requireWriting(store).items.remove(store.named(snapshot.toString()));
        });
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return traits().checksItself() ? Optional.empty() : Optional.of(this);
    }

    @Override
    public Optional<SelfCheckFacet> selfCheck() {
        return traits().checksItself() ? Optional.of(this) : Optional.empty();
    }

    @Override
    public SelfCheckReport verify() throws IOException {
        return locked(store -> {
            if (store.items.isEmpty()) {
                throw new IOException("'" + location + "' holds no snapshot, so nothing was verified");
            }
            List<SelfCheckReport.Sound> sound = new ArrayList<>();
            List<SelfCheckReport.Unchecked> unchecked = new ArrayList<>();
            Map<MemoryStore.Item, List<Name>> lost = new LinkedHashMap<>();
            for (MemoryStore.Item item : store.items) {
                Name name = item.subvolume.name();
                item.damageIsListed |= item.damaged && !store.locked;
                if (item.listedBreak() != null) {
                    lost.computeIfAbsent(item.listedBreak(), _ -> new ArrayList<>())
                            .add(name);
                } else if (store.locked) {
                    unchecked.add(new SelfCheckReport.Unchecked(name, "it is in cold storage"));
                } else {
                    sound.add(new SelfCheckReport.Sound(name, FULL_SIZE, true));
                }
            }
            List<SelfCheckReport.Fault> faults = new ArrayList<>();
            lost.forEach((broken, names) -> faults.add(
                    new SelfCheckReport.Fault(broken.subvolume.name(), "'" + broken.name() + "' is damaged", names)));
            return new SelfCheckReport(sound, faults, unchecked, List.of());
        });
    }

    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        return locked(store -> new LiveSubvolume(store.liveOf(World.HOME).subvolume, List.of()));
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) {
        return transaction == 0 ? FULL_SIZE : INCREMENT_SIZE;
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException {
        return locked(store -> store.add(store.snapshot(store.liveOf(World.HOME), name.toString(), true)).subvolume);
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) {
        return false;
    }

    @Override
    public void close() {
        closed = true;
    }

    private <T> T locked(Operation<T> operation) throws IOException {
        if (closed) {
            throw new IllegalStateException(location + " is used after it was closed");
        }
        synchronized (world) {
            return operation.on(world.at(location));
        }
    }

    private static MemoryStore requireWriting(MemoryStore store) throws IOException {
        if (store.stopped) {
            throw new IOException("Read-only file system");
        }
        return store;
    }

    private static ByteBuffer encode(MemoryStore.Payload payload) {
        UUID parent = Objects.requireNonNullElse(payload.parent(), NO_PARENT);
        return ByteBuffer.allocate(4 * Long.BYTES)
                .putLong(parent.getMostSignificantBits())
                .putLong(parent.getLeastSignificantBits())
                .putLong(payload.version())
                .putLong(payload.transid())
                .flip();
    }

    private static MemoryStore.Payload decode(ByteBuffer data) {
        UUID parent = new UUID(data.getLong(), data.getLong());
        return new MemoryStore.Payload(parent.equals(NO_PARENT) ? null : parent, data.getLong(), data.getLong());
    }
}
