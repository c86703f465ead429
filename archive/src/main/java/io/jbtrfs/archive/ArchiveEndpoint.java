package io.jbtrfs.archive;

import io.jbtrfs.archive.store.DirectoryStore;
import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.archive.store.Stores;
import io.jbtrfs.archive.store.s3.BucketClient;
import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps snapshots as stored streams. Its location is an archive, or one snapshot in it. A snapshot is sent as it was
 * stored, so against the parent that it came with.
 */
public final class ArchiveEndpoint implements Endpoint, SelfCheckFacet {
    private final Location location;
    private final ArchiveOptions options;
    private final Stores stores;
    private final AgeFormat.@Nullable Identities identities;
    private @Nullable Found found;
    private boolean swept;

    /**
     * What the location turned out to be.
     *
     * @param inArchive whether it lies directly in an archive, so that it is absent if it holds nothing
     */
    private record Found(
            Store store, Catalog catalog, @Nullable Name only, boolean inArchive) {
        Found(Store store, @Nullable Name only, boolean inArchive) {
            this(store, new Catalog(store), only, inArchive);
        }
    }

    private ArchiveEndpoint(
            Location location, ArchiveOptions options, AgeFormat.@Nullable Identities identities, Stores stores) {
        this.location = location;
        this.options = options;
        this.identities = identities;
        this.stores = stores;
    }

    /** The environment variables are where a bucket's credentials come from. */
    public static Endpoint open(Location location, ArchiveOptions options, Map<String, String> environment)
            throws IOException {
        HostPath identity = options.identity();
        return new ArchiveEndpoint(
                location,
                options,
                identity == null ? null : AgeFormat.Identities.read(identity),
                location instanceof Location.S3 s3
                        ? BucketClient.connect(s3, options.s3Endpoint(), environment)
                        : DirectoryStore::new);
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
        Found place = find();
        return new Listings(place.store(), place.catalog().read().chains(), options)
                .of(place.only(), place.inArchive());
    }

    @Override
    public void reportRetriesTo(RetryListener listener) {
        stores.reportRetriesTo(listener);
    }

    @Override
    public Optional<SelfCheckFacet> selfCheck() {
        return Optional.of(this);
    }

    /** Checks every checksum and chain, and each stream that is not encrypted or that the identity opens. */
    @Override
    public SelfCheckReport verify() throws IOException {
        Found place = find();
        Catalog.Contents contents = place.catalog().read();
        Chains chains = contents.chains();
        if (chains.snapshots().isEmpty()) {
            throw new IOException("'" + location + "' holds no snapshot, so nothing was verified");
        }
        Name only = place.only();
        return new ArchiveCheck(place.store(), place.catalog(), contents, identities)
                .run(only == null ? null : named(BytePath.of(only), chains));
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        Found place = find();
        Catalog.Contents contents = place.catalog().read();
        new SnapshotRemoval(place.store(), place.catalog()).delete(named(snapshot, contents.chains()), contents);
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        ArchivedSnapshot snapshot = toSend(request);
        Manifest manifest = snapshot.manifest();
        return new Estimate(manifest == null ? snapshot.size() : manifest.streamSize(), 0, List.of(), null);
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        return SnapshotDownload.start(find().store(), toSend(request), request.name(), identities);
    }

    private ArchivedSnapshot toSend(SendRequest request) throws IOException {
        ArchivedSnapshot snapshot =
                named(request.snapshot(), find().catalog().read().chains());
        if (snapshot.whyNotRead() != null) {
            String message =
                    "cannot restore " + find().store().describe(snapshot.name()) + ": " + snapshot.whyNotRead();
            throw snapshot.damage() == null ? new IOException(message) : new DamagedException(message);
        }
        return snapshot;
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        Found place = find();
        if (place.only() != null) {
            throw new IOException("'" + location + "' is one snapshot; name the archive that holds it");
        }
        RefusedException.requireUnreserved(request.name());
        if (!swept) {
            place.store().sweep();
            swept = true;
        }
        new SnapshotUpload(place.store(), place.catalog(), options, request).receive(stream);
    }

    /** An archive keeps no partial transfers. */
    @Override
    public void discard(PartialTransfer partial) {}

    @Override
    public void close() {
        stores.close();
    }

    private ArchivedSnapshot named(BytePath path, Chains chains) throws IOException {
        Optional<ArchivedSnapshot> snapshot =
                path.isTop() || !path.parent().isTop() ? Optional.empty() : chains.named(path.name());
        Location archive = find().store().location();
        return snapshot.orElseThrow(() -> new IOException("there is no snapshot '" + archive.resolve(path) + "'"));
    }

    private Found find() throws IOException {
        if (found == null) {
            Store store = stores.at(location.path());
            try {
                // A bucket has no directories, so an empty prefix may be a snapshot's name, or a mistyped one.
                boolean empty = store.list().isEmpty() && location instanceof Location.S3;
                Set<Name> beside = empty ? filesAbove() : Set.of();
                boolean inArchive = beside.stream()
                        .anyMatch(file -> FileNames.snapshotOfStream(file)
                                .or(() -> BtrbkSidecar.snapshotOf(file))
                                .isPresent());
                found = asSnapshot(beside).orElseGet(() -> new Found(store, null, inArchive));
            } catch (MissingLocationException e) {
                found = asSnapshot(filesAbove()).orElseThrow(() -> e);
            }
        }
        return found;
    }

    private Optional<Found> asSnapshot(Set<Name> filesAbove) {
        Bytes path = location.path().bytes();
        Bytes last = path.slice(path.lastIndexOf('/') + 1, path.length());
        return filesAbove.stream()
                .flatMap(file -> Catalog.describedBy(file).stream())
                .filter(name -> name.bytes().equals(last))
                .findAny()
                .map(name -> new Found(above(), name, true));
    }

    private Set<Name> filesAbove() throws IOException {
        try {
            return above().list().keySet();
        } catch (MissingLocationException | RefusedException _) {
            // Credentials are often good for one prefix only.
            return Set.of();
        }
    }

    private Store above() {
        Bytes path = location.path().bytes();
        int slash = path.lastIndexOf('/');
        return stores.at(slash < 0 ? HostPath.of(".") : new HostPath(path.slice(0, Math.max(slash, 1))));
    }
}
