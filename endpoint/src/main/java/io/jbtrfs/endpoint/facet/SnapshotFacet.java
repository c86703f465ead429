package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;

/** Takes snapshots of the live subvolumes on an endpoint's machine, and tells what has changed. */
public interface SnapshotFacet {
    /** Describes a subvolume, with all that was written to it so far counted in its ctransid. */
    LiveSubvolume describe(HostPath subvolume) throws IOException;

    /** Roughly how much file data was written to a subvolume after a transaction, as of the last describe. */
    long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException;

    /** Takes a read-only snapshot, into the endpoint's directory, of a subvolume on the same filesystem. */
    Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException;

    /** Whether a snapshot was made writable and changed after a moment. It may scan the snapshot's tree. */
    boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException;
}
