package io.jbtrfs.transport.protocol;

import com.google.protobuf.ByteString;
import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import io.jbtrfs.transport.wire.Wire;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns our records into protocol messages. */
public final class ToWire {
    private ToWire() {}

    public static ByteString bytes(Bytes bytes) {
        return ByteString.copyFrom(bytes.asBuffer());
    }

    public static ByteString path(BytePath path) {
        return bytes(path.bytes());
    }

    static ByteString uuid(@Nullable UUID uuid) {
        return uuid == null ? ByteString.EMPTY : ByteString.copyFrom(Uuids.toBytes(uuid));
    }

    public static Wire.Welcome.Access access(Access access) {
        return switch (access) {
            case APPEND -> Wire.Welcome.Access.APPEND;
            case READ -> Wire.Welcome.Access.READ;
            case FULL -> Wire.Welcome.Access.FULL;
        };
    }

    public static Wire.Hello.Compression compression(WireCompression compression) {
        return switch (compression) {
            case AUTO -> Wire.Hello.Compression.AUTO;
            case ZSTD -> Wire.Hello.Compression.ZSTD;
            case LZ4 -> Wire.Hello.Compression.LZ4;
            case NONE -> Wire.Hello.Compression.NONE;
        };
    }

    public static Wire.Time time(Timestamp time) {
        return Wire.Time.newBuilder()
                .setSeconds(time.seconds())
                .setNanos(time.nanos())
                .build();
    }

    static Wire.Subvolume subvolume(Subvolume subvolume) {
        Wire.Subvolume.Builder out = Wire.Subvolume.newBuilder()
                .setLocation(bytes(subvolume.location().bytes()))
                .setName(bytes(subvolume.name().bytes()))
                .setId(subvolume.id())
                .setUuid(uuid(subvolume.uuid()))
                .setParentUuid(uuid(subvolume.parentUuid()))
                .setReadOnly(subvolume.readOnly())
                .setGeneration(subvolume.generation())
                .setCtransid(subvolume.ctransid())
                .setOtransid(subvolume.otransid())
                .setOtime(time(subvolume.otime()));
        Subvolume.Receipt receipt = subvolume.receipt();
        if (receipt != null) {
            out.setReceipt(Wire.Subvolume.Receipt.newBuilder()
                    .setUuid(uuid(receipt.uuid()))
                    .setStransid(receipt.stransid())
                    .setRtransid(receipt.rtransid())
                    .setRtime(time(receipt.rtime())));
        }
        return out.build();
    }

    public static Wire.Listed listed(ListedSubvolume listed) {
        return Wire.Listed.newBuilder()
                .setPath(path(listed.path()))
                .setSubvolume(subvolume(listed.subvolume()))
                .setEdited(listed.edited())
                .setOrigin(uuid(listed.origin()))
                .setAlias(uuid(listed.alias()))
                .build();
    }

    public static Wire.Partial partial(PartialTransfer partial) {
        Identity identity = partial.identity();
        return Wire.Partial.newBuilder()
                .setKey(bytes(partial.key().bytes()))
                .setName(bytes(identity.name().bytes()))
                .setUuid(uuid(identity.uuid()))
                .setTransid(identity.transid())
                .setParentUuid(uuid(identity.parentUuid()))
                .setToken(bytes(partial.token()))
                .build();
    }

    public static Wire.Listing listing(Listing listing) {
        Wire.Listing.Kind kind = switch (listing.kind()) {
            case DIRECTORY -> Wire.Listing.Kind.DIRECTORY;
            case SNAPSHOT -> Wire.Listing.Kind.SNAPSHOT;
            case ABSENT -> Wire.Listing.Kind.ABSENT;
        };
        return Wire.Listing.newBuilder()
                .setKind(kind)
                .addAllSubvolumes(
                        listing.subvolumes().stream().map(ToWire::listed).toList())
                .addAllSiblings(listing.siblings().stream().map(ToWire::listed).toList())
                .addAllPartials(
                        listing.partialTransfers().stream().map(ToWire::partial).toList())
                .setFreeBytes(listing.freeBytes())
                .setDirectoryId(bytes(listing.directoryId()))
                .setDiskFailed(listing.diskFailed())
                .setPlacement(placement(listing.placement()))
                .setSetting(
                        switch (listing.setting()) {
                            case ORDINARY -> Wire.Listing.Setting.ORDINARY;
                            case LIVE_SUBVOLUME -> Wire.Listing.Setting.LIVE_SUBVOLUME;
                            case INSIDE_SNAPSHOT -> Wire.Listing.Setting.INSIDE_SNAPSHOT;
                            case ABOVE_SUBVOLUMES -> Wire.Listing.Setting.ABOVE_SUBVOLUMES;
                            case ONLY_FILES -> Wire.Listing.Setting.ONLY_FILES;
                        })
                .build();
    }

    private static Wire.Placement placement(Placement placement) {
        return Wire.Placement.newBuilder()
                .setFilesystem(uuid(placement.filesystem()))
                .setSubvolume(uuid(placement.subvolume()))
                .setDepth(placement.depth())
                .setUnmounted(placement.unmounted())
                .build();
    }

    public static Wire.Live live(LiveSubvolume live) {
        return Wire.Live.newBuilder()
                .setSubvolume(subvolume(live.subvolume()))
                .addAllNested(paths(live.nested()))
                .build();
    }

    public static Wire.Send send(SendRequest request) {
        Wire.Send.Builder out = Wire.Send.newBuilder()
                .setSnapshot(path(request.snapshot()))
                .addAllCloneSources(paths(request.cloneSources()))
                .setName(bytes(request.name().bytes()))
                .setFileFlags(request.fileFlags());
        if (request.parent() != null) {
            out.setParent(path(request.parent()));
        }
        if (request.resume() != null) {
            out.setResume(bytes(request.resume()));
        }
        return out.build();
    }

    public static Wire.Estimate estimate(Estimate estimate) {
        Wire.Estimate.Builder out = Wire.Estimate.newBuilder()
                .setSize(estimate.bytes())
                .setResumedAt(estimate.resumedAt())
                .addAllNested(paths(estimate.nested()));
        if (estimate.restartReason() != null) {
            out.setRestartReason(estimate.restartReason());
        }
        return out.build();
    }

    public static Wire.Receive receive(ReceiveRequest request) {
        Wire.Receive.Builder out = Wire.Receive.newBuilder()
                .setName(bytes(request.name().bytes()))
                .setUuid(uuid(request.uuid()))
                .setFileFlags(request.fileFlags());
        if (request.resume() != null) {
            out.setResume(partial(request.resume()));
        }
        if (!request.exclusions().isEmpty()) {
            out.setExclusions(exclusions(request.exclusions()));
        }
        return out.build();
    }

    public static Wire.Digest.Builder digest(BytePath snapshot, DigestScope scope) {
        Wire.Digest.Builder out =
                Wire.Digest.newBuilder().setSnapshot(path(snapshot)).setFileFlags(scope.fileFlags());
        return scope.exclusions().isEmpty() ? out : out.setExclusions(exclusions(scope.exclusions()));
    }

    private static Wire.Exclusions exclusions(Exclusions exclusions) {
        Wire.Exclusions.Builder out = Wire.Exclusions.newBuilder().setNoOwner(exclusions.noOwner());
        exclusions.xattrPatterns().forEach(pattern -> out.addXattrPatterns(bytes(Bytes.of(pattern))));
        return out.build();
    }

    public static Wire.TreeDigest tree(TreeDigest tree) {
        Wire.TreeDigest.Builder out = Wire.TreeDigest.newBuilder();
        for (TreeDigest.Bucket bucket : tree.buckets()) {
            out.addBuckets(
                    Wire.TreeDigest.Bucket.newBuilder().setPaths(bucket.paths()).setSum(bytes(bucket.sum())));
        }
        return out.build();
    }

    public static Wire.PathDigests.Path pathDigest(PathDigest digest) {
        return Wire.PathDigests.Path.newBuilder()
                .setPath(path(digest.path()))
                .setAspects(bytes(digest.aspects()))
                .build();
    }

    private static List<ByteString> paths(List<BytePath> paths) {
        return paths.stream().map(ToWire::path).toList();
    }
}
