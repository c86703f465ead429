package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StoredTokens;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Volume;
import io.jbtrfs.receive.ReceiveListener;
import io.jbtrfs.receive.ReceiveOptions;
import io.jbtrfs.receive.Receiver;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;

/** Lists, sends, receives and deletes snapshots on this machine. A server runs its clients' requests through one too. */
public final class LocalEndpoint implements Endpoint {
    private final LocalLocation location;

    public LocalEndpoint(LocalLocation location) {
        this.location = location;
    }

    @Override
    public Location location() {
        return new Location.Local(location.path());
    }

    @Override
    public Access access() {
        return Access.FULL;
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return Optional.of(new LocalSnapshots(location));
    }

    @Override
    public Optional<DigestFacet> digests() {
        return Optional.of(new LocalDigests(location, Liveness.ALWAYS));
    }

    @Override
    public Optional<DiskFacet> disk() {
        return Optional.of(new LocalDisk(location));
    }

    @Override
    public Listing list() throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.LIST)) {
            return opened.list();
        }
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.CHANGE)) {
            opened.delete(snapshot);
        }
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.CHANGE)) {
            Optional<PartialTransfer> stored = stored(opened.volume(), partial);
            if (stored.isPresent()) {
                opened.volume().discard(stored.get());
            }
        }
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ)) {
            return PreparedSend.of(opened, request).estimate();
        }
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        OpenLocation opened = location.open(PathResolver.Use.READ);
        try {
            return LocalStream.start(PreparedSend.of(opened, request), opened);
        } catch (IOException | RuntimeException e) {
            Cleanup.after(e, opened);
            throw e;
        }
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        RefusedException.requireUnreserved(request.name());
        CheckpointingInput input = new CheckpointingInput(stream);
        try (OpenLocation opened = location.open(PathResolver.Use.RECEIVE)) {
            Volume volume = opened.volume();
            PartialTransfer resume = request.resume();
            // Another run has carried on with it since it was listed, so the stream does not start where it ends.
            if (resume != null && !stored(volume, resume).equals(Optional.of(resume))) {
                throw new OccupiedException(
                        "another run is receiving '" + location.path().resolve(request.name()) + "'");
            }
            Exclusions exclusions = request.exclusions();
            if (resume != null && !StoredTokens.wasBegunWith(resume, exclusions)) {
                throw new IOException(
                        "the partial transfer of '" + location.path().resolve(request.name())
                                + "' was begun with another choice of owners and xattrs to leave out");
            }
            ReceiveOptions options = new ReceiveOptions(false, 1, false, request.fileFlags(), exclusions);
            new Receiver(volume, options, new Announced(request))
                    .receive(input, resume, offset -> StoredTokens.of(input.tokenAt(offset), exclusions));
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
    public void close() {}

    /** A client's description of a partial transfer only ever picks one of the volume's own. */
    private static Optional<PartialTransfer> stored(Volume volume, PartialTransfer named) throws IOException {
        return volume.partialTransfers().stream()
                .filter(partial -> partial.key().equals(named.key()))
                .findFirst();
    }
}
