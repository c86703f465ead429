package io.jbtrfs.transport;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * A location, open for use. One thread and one operation at a time. It holds no image open between operations, and
 * after a {@link LinkLostException} the next call connects again.
 *
 * <p>Any call may throw {@link UnavailableException}, {@link RefusedException} or {@link OccupiedException}. Snapshots
 * are named by {@link Listed#path}.
 */
public interface Endpoint extends Closeable {
    /** Connects, if the location is remote. Whether its path exists shows at the first operation. */
    static Endpoint open(Location location, ConnectOptions options) throws IOException {
        return Endpoints.open(location, options);
    }

    /** A directory on any filesystem, which receives snapshots as ordinary directories and can do nothing else. */
    static Endpoint openPlain(HostPath directory) {
        return new LocalEndpoint(directory, new PlainPlaces(), Liveness.ALWAYS);
    }

    Location location();

    /** What the far side allows. A local endpoint allows all. */
    Access access();

    /** The snapshots, partial transfers and free space. */
    Listing list() throws IOException;

    /** Describes a subvolume on this endpoint's machine, with all that was written to it so far counted in its ctransid. */
    LiveSubvolume describe(HostPath subvolume) throws IOException;

    /** Roughly how much file data was written to such a subvolume after a transaction, as of the last describe. */
    long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException;

    /** Takes a read-only snapshot, into this directory, of a subvolume on the same filesystem. */
    Listed takeSnapshot(HostPath subvolume, Name name) throws IOException;

    void delete(BytePath snapshot) throws IOException;

    void discard(PartialTransfer partial) throws IOException;

    /** Whether a snapshot was made writable and changed after a moment. It may scan the snapshot's tree. */
    boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException;

    /** Sizes a stream without reading file data. */
    Estimate estimate(SendRequest request) throws IOException;

    /** Starts a stream. Close it before the next operation. */
    Outgoing send(SendRequest request) throws IOException;

    /** Receives one snapshot, and returns once it is published. After a failure, a partial transfer may be left. */
    void receive(ReceiveRequest request, Chunks stream) throws IOException;

    /** Hashes a whole snapshot. */
    TreeDigest digest(BytePath snapshot, boolean fileFlags) throws IOException;

    /** The paths in some buckets of a {@link TreeDigest}, in no order. Only their files are read. */
    List<PathDigest> digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets) throws IOException;

    /** Empty for an archive, and for a directory that an image does not have yet. */
    default Optional<DiskHealth> health() throws IOException {
        return Optional.empty();
    }

    /** Scrubs the whole disk, or goes on with an unfinished scrub. It asks every second or so whether to give up. */
    default Scrubbed scrub(BooleanSupplier giveUp) throws IOException {
        throw new IOException("'" + location() + "' cannot be scrubbed; 'jbtrfs verify' checks an archive");
    }

    /** By subvolume id, the bytes that deleting only that one would free. A mounted filesystem needs quotas. */
    default Map<Long, Long> exclusiveSizes() throws IOException {
        throw new IOException("'" + location() + "' is an archive, where 'jbtrfs list' always shows the sizes");
    }

    /** The bytes that have crossed the link so far, in both directions. */
    default long wireBytes() {
        return 0;
    }
}
