package io.jbtrfs.endpoint;

import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.Traits;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.settings.BadSettingException;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;

/**
 * Lists, sends, receives and deletes the snapshots at a location. All else is a facet, which it may or may not offer.
 *  One thread and one operation at a time. It holds no image open between operations, and
 * after a {@link LinkLostException} the next call connects again. A call that waits for the network ends at once when
 * its thread is interrupted.
 *
 * <p>Any call may throw {@link UnavailableException}, {@link RefusedException} or {@link OccupiedException}. Snapshots
 * are named by {@link ListedSubvolume#path}.
 */
public interface Endpoint extends Closeable {
    Location location();

    default Traits traits() {
        return location().traits();
    }

    /** What the far side allows. A local endpoint allows all. */
    Access access();

    /** The snapshots, partial transfers and free space. */
    Listing list() throws IOException;

    /** Sizes a stream without reading file data. */
    Estimate estimate(SendRequest request) throws IOException;

    /** Starts a stream. Close it before the next operation. */
    OutgoingStream send(SendRequest request) throws IOException;

    /** Refuses, before anything is changed, if a receive here could not leave these out. */
    default void requireSupportFor(Exclusions exclusions) throws IOException {
        if (!exclusions.isEmpty() && traits().entriesNeedParents()) {
            throw lacks("it stores snapshots whole; leave out owners and xattrs when you restore from it");
        }
    }

    /** Receives one snapshot, and returns once it is published. After a failure, a partial transfer may be left. */
    void receive(ReceiveRequest request, StreamChunks stream) throws IOException;

    void discard(PartialTransfer partial) throws IOException;

    void delete(BytePath snapshot) throws IOException;

    /** The bytes that have crossed the link so far, in both directions. */
    default long wireBytes() {
        return 0;
    }

    /** From now on, tells the listener whenever the endpoint repeats a request of its own accord. */
    default void reportRetriesTo(RetryListener listener) {}

    default Optional<SnapshotFacet> snapshots() {
        return Optional.empty();
    }

    default Optional<DigestFacet> digests() {
        return Optional.empty();
    }

    default Optional<DiskFacet> disk() {
        return Optional.empty();
    }

    default Optional<SelfCheckFacet> selfCheck() {
        return Optional.empty();
    }

    /** The refusal for a caller that needs a facet which this endpoint does not offer. */
    default BadSettingException lacks(String consequence) {
        return new BadSettingException("'" + location() + "' is " + traits().noun() + ", so " + consequence);
    }
}
