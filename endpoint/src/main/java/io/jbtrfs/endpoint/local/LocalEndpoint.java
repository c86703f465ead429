package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.snapshot.NewData;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import io.jbtrfs.receive.ReceiveListener;
import io.jbtrfs.receive.ReceiveOptions;
import io.jbtrfs.receive.Receiver;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** An endpoint on this machine. A server runs its clients' requests through one too. */
public final class LocalEndpoint implements Endpoint, SnapshotFacet, DigestFacet, DiskFacet {
    private final HostPath path;
    private final PathResolver places;
    private final Liveness liveness;

    public LocalEndpoint(HostPath path, PathResolver places, Liveness liveness) {
        this.path = path;
        this.places = places;
        this.liveness = liveness;
    }

    @Override
    public Location location() {
        return new Location.Local(path);
    }

    @Override
    public Access access() {
        return Access.FULL;
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return Optional.of(this);
    }

    @Override
    public Optional<DigestFacet> digests() {
        return Optional.of(this);
    }

    @Override
    public Optional<DiskFacet> disk() {
        return Optional.of(this);
    }

    @Override
    public Listing list() throws IOException {
        try (OpenLocation place = places.open(path, PathResolver.Use.READ).orElse(null)) {
            return place == null
                    ? new Listing(Listing.Kind.ABSENT, List.of(), List.of(), List.of(), 0, Bytes.EMPTY)
                    : place.list();
        }
    }

    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        try (Fd top = places.openMounted(subvolume)) {
            requireSubvolume(top, subvolume);
            // Its ctransid shows a write only once that is committed.
            top.syncFilesystem();
            return new LiveSubvolume(requireSubvolume(top, subvolume), Subvolumes.nestedIn(top));
        }
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException {
        try (Fd top = places.openMounted(subvolume)) {
            return NewData.after(transaction, top, requireSubvolume(top, subvolume));
        }
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException {
        requireOrdinary(name);
        try (Fd top = places.openMounted(subvolume);
                OpenLocation place = open(PathResolver.Use.CHANGE)) {
            return place.volume().takeSnapshot(requireSubvolume(top, subvolume), name);
        }
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.CHANGE)) {
            place.delete(snapshot);
        }
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.CHANGE)) {
            Optional<PartialTransfer> stored = stored(place.volume(), partial);
            if (stored.isPresent()) {
                place.volume().discard(stored.get());
            }
        }
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            return place.open(snapshot).wasEditedAfter(moment);
        }
    }

    /** For a client that names no transaction, and so has only the clock to go by. */
    public boolean editedSince(BytePath snapshot, Timestamp time) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            Snapshot opened = place.open(snapshot);
            Subvolume taken = opened.subvolume();
            return opened.wasEditedAfter(new Edits.Moment(taken.otransid(), taken.otime()))
                    && Edits.hasCtimeAfter(time, opened.items());
        }
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            return PreparedSend.of(place, request).estimate();
        }
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        OpenLocation place = open(PathResolver.Use.READ);
        try {
            return LocalStream.start(PreparedSend.of(place, request), place);
        } catch (IOException | RuntimeException e) {
            Cleanup.after(e, place);
            throw e;
        }
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        requireOrdinary(request.name());
        CheckpointingInput input = new CheckpointingInput(stream);
        try (OpenLocation place = open(PathResolver.Use.RECEIVE)) {
            Volume volume = place.volume();
            PartialTransfer resume = request.resume();
            // Another run has carried on with it since it was listed, so the stream does not start where it ends.
            if (resume != null && !stored(volume, resume).equals(Optional.of(resume))) {
                throw new OccupiedException("another run is receiving '" + path.resolve(request.name()) + "'");
            }
            ReceiveOptions options = new ReceiveOptions(false, 1, false, request.fileFlags(), false, List.of());
            new Receiver(volume, options, new Announced(request)).receive(input, resume, input);
            input.requireEnd();
        } catch (NameTakenException e) {
            throw e;
        } catch (IOException e) {
            throw Objects.requireNonNullElse(input.failure(), e);
        }
    }

    private record Announced(ReceiveRequest request) implements ReceiveListener {
        @Override
        public void started(Identity identity) throws IOException {
            if (!identity.name().equals(request.name()) || !identity.uuid().equals(request.uuid())) {
                throw new IOException("the stream holds '" + identity.name() + "' with the UUID " + identity.uuid()
                        + ", but '" + request.name() + "' with " + request.uuid() + " was announced");
            }
        }
    }

    @Override
    public TreeDigest digest(BytePath snapshot, boolean fileFlags) throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            return new Digester(place.open(snapshot), fileFlags, liveness).tree();
        }
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets) throws IOException {
        List<PathDigest> digests = new ArrayList<>();
        digestPaths(snapshot, fileFlags, buckets, digests::add);
        return digests;
    }

    public void digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets, Digester.Sink sink)
            throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            new Digester(place.open(snapshot), fileFlags, liveness).paths(buckets::contains, sink);
        }
    }

    @Override
    public Optional<DiskHealth> health() throws IOException {
        try (OpenLocation place = places.open(path, PathResolver.Use.READ).orElse(null)) {
            return place == null ? Optional.empty() : Optional.of(LocalDisk.health(place));
        }
    }

    @Override
    public CompletedScrub scrub(BooleanSupplier giveUp) throws IOException {
        return scrubWhile(() -> {
            if (giveUp.getAsBoolean()) {
                throw CompletedScrub.givenUp();
            }
        });
    }

    public CompletedScrub scrubWhile(Liveness wanted) throws IOException {
        // An image can be scrubbed before it has the directory.
        try (OpenLocation place = open(PathResolver.Use.RECEIVE)) {
            return LocalDisk.scrub(place, wanted);
        }
    }

    @Override
    public Map<Long, Long> exclusiveSizes() throws IOException {
        try (OpenLocation place = open(PathResolver.Use.READ)) {
            return LocalDisk.exclusiveSizes(place);
        }
    }

    @Override
    public void close() {}

    private OpenLocation open(PathResolver.Use use) throws IOException {
        return places.open(path, use).orElseThrow(() -> new MissingLocationException("'" + path + "' does not exist"));
    }

    /** A client's description of a partial transfer only ever picks one of the volume's own. */
    private static Optional<PartialTransfer> stored(Volume volume, PartialTransfer named) throws IOException {
        return volume.partialTransfers().stream()
                .filter(partial -> partial.key().equals(named.key()))
                .findFirst();
    }

    private static Subvolume requireSubvolume(Fd top, HostPath path) throws IOException {
        return Subvolumes.describe(top, path)
                .orElseThrow(() -> new IOException("'" + path + "' is not a btrfs subvolume"));
    }

    private static void requireOrdinary(Name name) throws RefusedException {
        if (name.isReserved()) {
            throw new RefusedException("the name '" + name + "' is reserved for work in progress");
        }
    }
}
