package io.jbtrfs.transport.protocol;

import com.google.protobuf.ByteString;
import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns protocol messages into our records. Nothing in them is trusted before it has passed through here. */
public final class FromWire {
    private static final int MAX_CLONE_SOURCES = 64;

    private FromWire() {}

    public static Bytes bytes(ByteString bytes) {
        return Bytes.copyOf(bytes.toByteArray());
    }

    public static BytePath path(ByteString path) throws IOException {
        return BytePath.parse(bytes(path));
    }

    public static Name name(ByteString name) throws IOException {
        return Name.parse(bytes(name));
    }

    static Bytes token(ByteString token) throws ProtocolException {
        if (token.size() > PartialTransfer.MAX_TOKEN_SIZE) {
            throw new ProtocolException("a token of more than " + PartialTransfer.MAX_TOKEN_SIZE + " bytes");
        }
        return bytes(token);
    }

    public static Access access(Wire.Welcome.Access access) throws ProtocolException {
        return switch (access) {
            case APPEND -> Access.APPEND;
            case READ -> Access.READ;
            case FULL -> Access.FULL;
            case UNRECOGNIZED -> throw new ProtocolException("an unknown access level");
        };
    }

    public static WireCompression compression(Wire.Hello.Compression compression) {
        return switch (compression) {
            case AUTO, UNRECOGNIZED -> WireCompression.AUTO;
            case ZSTD -> WireCompression.ZSTD;
            case LZ4 -> WireCompression.LZ4;
            case NONE -> WireCompression.NONE;
        };
    }

    public static Timestamp time(Wire.Time time) {
        return new Timestamp(time.getSeconds(), time.getNanos());
    }

    static Subvolume subvolume(Wire.Subvolume in) throws IOException {
        Wire.Subvolume.Receipt receipt = in.getReceipt();
        return new Subvolume(
                new HostPath(bytes(in.getLocation())),
                name(in.getName()),
                in.getId(),
                uuid(in.getUuid()),
                optionalUuid(in.getParentUuid()),
                in.getReadOnly(),
                in.getGeneration(),
                in.getCtransid(),
                in.getOtransid(),
                time(in.getOtime()),
                in.hasReceipt()
                        ? new Subvolume.Receipt(
                                uuid(receipt.getUuid()),
                                receipt.getStransid(),
                                receipt.getRtransid(),
                                time(receipt.getRtime()))
                        : null);
    }

    public static ListedSubvolume listed(Wire.Listed in) throws IOException {
        BytePath path = path(in.getPath());
        if (!path.parent().isTop() && !ListedSubvolume.isSnapperPath(path)) {
            throw new ProtocolException("the snapshot path '" + path + "'");
        }
        return new ListedSubvolume(
                path,
                subvolume(in.getSubvolume()),
                in.getEdited(),
                StoredForm.SUBVOLUME,
                optionalUuid(in.getOrigin()),
                optionalUuid(in.getAlias()));
    }

    public static PartialTransfer partial(Wire.Partial in) throws IOException {
        Identity identity =
                new Identity(name(in.getName()), uuid(in.getUuid()), in.getTransid(), optionalUuid(in.getParentUuid()));
        return new PartialTransfer(name(in.getKey()), identity, token(in.getToken()));
    }

    public static Listing listing(Wire.Listing in) throws IOException {
        Listing.Kind kind = switch (in.getKind()) {
            case DIRECTORY -> Listing.Kind.DIRECTORY;
            case SNAPSHOT -> Listing.Kind.SNAPSHOT;
            case ABSENT -> Listing.Kind.ABSENT;
            case UNRECOGNIZED -> throw new ProtocolException("a listing of an unknown kind");
        };
        return new Listing(
                kind,
                each(in.getSubvolumesList(), FromWire::listed),
                each(in.getSiblingsList(), FromWire::listed),
                each(in.getPartialsList(), FromWire::partial),
                in.getFreeBytes(),
                bytes(in.getDirectoryId()),
                in.getDiskFailed(),
                in.hasPlacement() ? placement(in.getPlacement()) : Placement.UNKNOWN,
                switch (in.getSetting()) {
                    case ORDINARY, UNRECOGNIZED -> Listing.Setting.ORDINARY;
                    case LIVE_SUBVOLUME -> Listing.Setting.LIVE_SUBVOLUME;
                    case INSIDE_SNAPSHOT -> Listing.Setting.INSIDE_SNAPSHOT;
                    case ABOVE_SUBVOLUMES -> Listing.Setting.ABOVE_SUBVOLUMES;
                    case ONLY_FILES -> Listing.Setting.ONLY_FILES;
                });
    }

    private static Placement placement(Wire.Placement in) throws ProtocolException {
        return new Placement(
                optionalUuid(in.getFilesystem()), optionalUuid(in.getSubvolume()), in.getDepth(), in.getUnmounted());
    }

    public static LiveSubvolume live(Wire.Live in) throws IOException {
        return new LiveSubvolume(subvolume(in.getSubvolume()), each(in.getNestedList(), FromWire::path));
    }

    public static SendRequest send(Wire.Send in) throws IOException {
        if (in.getCloneSourcesCount() > MAX_CLONE_SOURCES) {
            throw new ProtocolException("more than " + MAX_CLONE_SOURCES + " clone sources");
        }
        return new SendRequest(
                path(in.getSnapshot()),
                in.hasParent() ? path(in.getParent()) : null,
                each(in.getCloneSourcesList(), FromWire::path),
                name(in.getName()),
                in.getFileFlags(),
                in.hasResume() ? token(in.getResume()) : null);
    }

    public static Estimate estimate(Wire.Estimate in) throws IOException {
        return new Estimate(
                in.getSize(),
                in.getResumedAt(),
                each(in.getNestedList(), FromWire::path),
                in.hasRestartReason() ? WireFailures.tame(in.getRestartReason()) : null);
    }

    public static ReceiveRequest receive(Wire.Receive in) throws IOException {
        return new ReceiveRequest(
                name(in.getName()),
                uuid(in.getUuid()),
                in.getFileFlags(),
                exclusions(in.getExclusions()),
                in.hasResume() ? partial(in.getResume()) : null,
                0,
                null,
                null);
    }

    public static DigestScope scope(Wire.Digest in) throws IOException {
        return new DigestScope(in.getFileFlags(), exclusions(in.getExclusions()));
    }

    private static Exclusions exclusions(Wire.Exclusions in) throws IOException {
        return new Exclusions(
                in.getNoOwner(),
                each(in.getXattrPatternsList(), pattern -> bytes(pattern).toLosslessText()));
    }

    public static TreeDigest tree(Wire.TreeDigest in) throws IOException {
        if (in.getBucketsCount() != TreeDigest.BUCKETS) {
            throw new ProtocolException("a digest of " + in.getBucketsCount() + " buckets");
        }
        return new TreeDigest(
                each(in.getBucketsList(), one -> new TreeDigest.Bucket(one.getPaths(), bytes(one.getSum()))));
    }

    public static List<PathDigest> pathDigests(Wire.PathDigests in) throws IOException {
        return each(in.getPathsList(), one -> {
            if (one.getAspects().size() != PathDigest.SIZE) {
                throw new ProtocolException(
                        "a path's digest of " + one.getAspects().size() + " bytes");
            }
            return new PathDigest(path(one.getPath()), bytes(one.getAspects()));
        });
    }

    private static UUID uuid(ByteString uuid) throws ProtocolException {
        if (uuid.size() != 16) {
            throw new ProtocolException("a UUID of " + uuid.size() + " bytes");
        }
        return Uuids.read(uuid.toByteArray(), 0);
    }

    private static @Nullable UUID optionalUuid(ByteString uuid) throws ProtocolException {
        return uuid.isEmpty() ? null : uuid(uuid);
    }

    private interface Conversion<A, B> {
        B apply(A in) throws IOException;
    }

    private static <A, B> List<B> each(List<A> all, Conversion<A, B> conversion) throws IOException {
        List<B> converted = new ArrayList<>(all.size());
        for (A one : all) {
            converted.add(conversion.apply(one));
        }
        return converted;
    }
}
