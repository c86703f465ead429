package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Has a server hash its snapshots. */
record RemoteDigests(ServerLink server) implements DigestFacet {
    @Override
    public TreeDigest digest(BytePath snapshot, DigestScope scope) throws IOException {
        return FromWire.tree(server.call(Message.newBuilder().setDigest(digestOf(snapshot, scope)), BodyCase.TREE)
                .getTree());
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, DigestScope scope, Set<Integer> buckets) throws IOException {
        Wire.Digest.Builder request = digestOf(snapshot, scope).addAllBuckets(buckets);
        return FromWire.pathDigests(server.call(Message.newBuilder().setDigestPaths(request), BodyCase.PATHS)
                .getPaths());
    }

    private Wire.Digest.Builder digestOf(BytePath snapshot, DigestScope scope) throws IOException {
        server.requireSupportFor(scope.exclusions());
        return ToWire.digest(snapshot, scope);
    }
}
