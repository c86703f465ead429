package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.BytePath;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Hashes snapshots where they are, so that two can be compared without moving their data. */
public interface DigestFacet {
    /** Hashes a whole snapshot. */
    TreeDigest digest(BytePath snapshot, DigestScope scope) throws IOException;

    /** The paths in some buckets of a {@link TreeDigest}, in no order. Only their files are read. */
    List<PathDigest> digestPaths(BytePath snapshot, DigestScope scope, Set<Integer> buckets) throws IOException;
}
