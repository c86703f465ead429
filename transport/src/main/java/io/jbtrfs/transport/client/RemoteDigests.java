package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.facet.DigestFacet;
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
    public TreeDigest digest(BytePath snapshot, boolean fileFlags) throws IOException {
        return FromWire.tree(server.call(Message.newBuilder().setDigest(digestOf(snapshot, fileFlags)), BodyCase.TREE)
                .getTree());
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets) throws IOException {
        Wire.Digest.Builder request = digestOf(snapshot, fileFlags).addAllBuckets(buckets);
        return FromWire.pathDigests(server.call(Message.newBuilder().setDigestPaths(request), BodyCase.PATHS)
                .getPaths());
    }

    private static Wire.Digest.Builder digestOf(BytePath snapshot, boolean fileFlags) {
        return Wire.Digest.newBuilder().setSnapshot(ToWire.path(snapshot)).setFileFlags(fileFlags);
    }
}
