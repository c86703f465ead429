package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks endpoints for the facets that both a run and a status use. */
public final class Facets {
    private Facets() {}

    public static SnapshotFacet snapshotsOf(Endpoint source) throws IOException {
        return source.snapshots().orElseThrow(() -> source.lacks("it has no subvolume to describe"));
    }

    /** Null if it has no disk of its own, or none yet. */
    public static @Nullable DiskHealth healthOf(Endpoint endpoint) throws IOException {
        Optional<DiskFacet> disk = endpoint.disk();
        return disk.isPresent() ? disk.get().health().orElse(null) : null;
    }
}
