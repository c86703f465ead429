package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.model.BytePath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Hashes the snapshots at a location on this machine. */
public record LocalDigests(LocalLocation location, Liveness liveness) implements DigestFacet {
    @Override
    public TreeDigest digest(BytePath snapshot, DigestScope scope) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ)) {
            return new Digester(opened.open(snapshot), scope, liveness).tree();
        }
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, DigestScope scope, Set<Integer> buckets) throws IOException {
        List<PathDigest> digests = new ArrayList<>();
        digestPaths(snapshot, scope, buckets, digests::add);
        return digests;
    }

    /** Hands each digest on as it is made, so that a server need not hold them all. */
    public void digestPaths(BytePath snapshot, DigestScope scope, Set<Integer> buckets, Digester.Sink sink)
            throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ)) {
            new Digester(opened.open(snapshot), scope, liveness).paths(buckets::contains, sink);
        }
    }
}
