package io.jbtrfs.transport.archive;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.transport.Access;
import io.jbtrfs.transport.BadSettingException;
import io.jbtrfs.transport.Chunks;
import io.jbtrfs.transport.Endpoint;
import io.jbtrfs.transport.Estimate;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.Listing;
import io.jbtrfs.transport.LiveSubvolume;
import io.jbtrfs.transport.Location;
import io.jbtrfs.transport.MissingLocationException;
import io.jbtrfs.transport.Outgoing;
import io.jbtrfs.transport.PathDigest;
import io.jbtrfs.transport.ReceiveRequest;
import io.jbtrfs.transport.RefusedException;
import io.jbtrfs.transport.SendRequest;
import io.jbtrfs.transport.TreeDigest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An archive, or one snapshot in it. A snapshot is sent as it was stored, so against the parent that it came with. */
public final class ArchiveEndpoint implements Endpoint {
    private final Location location;
    private final ArchiveOptions options;
    private final Stores stores;
    private final Age.@Nullable Identities identities;
    private @Nullable Found found;
    private boolean swept;

    /** What the location turned out to be. */
    private record Found(
            Store store, Catalog catalog, @Nullable Name only) {
        Found(Store store, @Nullable Name only) {
            this(store, new Catalog(store), only);
        }
    }

    private ArchiveEndpoint(
            Location location, ArchiveOptions options, Age.@Nullable Identities identities, Stores stores) {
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
                identity == null ? null : Age.Identities.read(identity),
                location instanceof Location.S3 s3
                        ? Bucket.connect(s3, options.s3Endpoint(), environment)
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
        return new Listings(place.store(), place.catalog().read().chains(), options).of(place.only());
    }

    /** Checks every checksum and chain, and each stream that is not encrypted or that the identity opens. */
    public ArchiveReport verify() throws IOException {
        Found place = find();
        Catalog.Contents contents = place.catalog().read();
        Chains chains = contents.chains();
        if (chains.snapshots().isEmpty()) {
            throw new IOException("'" + location + "' holds no snapshot, so nothing was verified");
        }
        Audit audit = new Audit(place.store(), identities);
        Name only = place.only();
        return only == null
                ? audit.of(chains.snapshots(), contents.strays())
                : audit.of(chains.ancestry(named(BytePath.of(only), chains)), List.of());
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        Found place = find();
        Chains chains = place.catalog().read().chains();
        new Removal(place.store(), place.catalog()).delete(named(snapshot, chains), chains);
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        Archived snapshot = toSend(request);
        Manifest manifest = snapshot.manifest();
        return new Estimate(manifest == null ? snapshot.size() : manifest.streamSize(), 0, List.of(), null);
    }

    @Override
    public Outgoing send(SendRequest request) throws IOException {
        return Withdrawal.start(find().store(), toSend(request), request.name(), identities);
    }

    private Archived toSend(SendRequest request) throws IOException {
        Archived snapshot = named(request.snapshot(), find().catalog().read().chains());
        if (snapshot.damage() != null) {
            throw new DamagedException(
                    "cannot restore " + find().store().describe(snapshot.name()) + ": " + snapshot.damage());
        }
        return snapshot;
    }

    @Override
    public void receive(ReceiveRequest request, Chunks stream) throws IOException {
        Found place = find();
        if (place.only() != null) {
            throw new IOException("'" + location + "' is one snapshot; name the archive that holds it");
        }
        if (request.name().isReserved()) {
            throw new RefusedException("the name '" + request.name() + "' is reserved for work in progress");
        }
        if (!swept) {
            place.store().sweep();
            swept = true;
        }
        new Deposit(place.store(), place.catalog(), options, request).receive(stream);
    }

    /** An archive keeps no partial transfers. */
    @Override
    public void discard(PartialTransfer partial) {}

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) {
        return false;
    }

    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        throw onlyStreams("it has no subvolume to describe");
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException {
        throw onlyStreams("it has no subvolume to measure");
    }

    @Override
    public Listed takeSnapshot(HostPath subvolume, Name name) throws IOException {
        throw onlyStreams("snapshots cannot be taken there");
    }

    @Override
    public TreeDigest digest(BytePath snapshot, boolean fileFlags) throws IOException {
        throw notComparable();
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets) throws IOException {
        throw notComparable();
    }

    @Override
    public void close() {
        stores.close();
    }

    private IOException notComparable() {
        return onlyStreams(
                "its files cannot be compared; give it to 'jbtrfs verify' alone, or compare a restored copy");
    }

    private IOException onlyStreams(String consequence) {
        return new BadSettingException("'" + location + "' is an archive of streams, so " + consequence);
    }

    private Archived named(BytePath path, Chains chains) throws IOException {
        Optional<Archived> snapshot =
                path.isTop() || !path.parent().isTop() ? Optional.empty() : chains.named(path.name());
        Location archive = find().store().location();
        return snapshot.orElseThrow(() -> new IOException("there is no snapshot '" + archive.resolve(path) + "'"));
    }

    private Found find() throws IOException {
        if (found == null) {
            Store store = stores.at(location.path());
            try {
                // In a bucket, a prefix that holds nothing is as near to missing as it gets.
                boolean absent = store.list().isEmpty() && location instanceof Location.S3;
                found = (absent ? asSnapshot() : Optional.<Found>empty()).orElseGet(() -> new Found(store, null));
            } catch (MissingLocationException e) {
                found = asSnapshot().orElseThrow(() -> e);
            }
        }
        return found;
    }

    private Optional<Found> asSnapshot() throws IOException {
        Bytes path = location.path().bytes();
        int slash = path.lastIndexOf('/');
        Store above = stores.at(slash < 0 ? HostPath.of(".") : new HostPath(path.slice(0, Math.max(slash, 1))));
        try {
            Optional<Name> name = Optional.of(Name.parse(path.slice(slash + 1, path.length())));
            return above.list().keySet().stream().map(Catalog::describedBy).anyMatch(name::equals)
                    ? Optional.of(new Found(above, name.orElseThrow()))
                    : Optional.empty();
        } catch (MalformedPathException | MissingLocationException | RefusedException _) {
            // Credentials are often good for one prefix only.
            return Optional.empty();
        }
    }
}
