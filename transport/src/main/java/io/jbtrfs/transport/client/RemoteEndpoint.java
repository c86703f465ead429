package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.DiskWire;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.Frames;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.IncomingStream;
import io.jbtrfs.transport.protocol.ProtocolException;
import io.jbtrfs.transport.protocol.StreamSender;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The client's side of the protocol. */
public final class RemoteEndpoint implements Endpoint, SnapshotFacet, DigestFacet, DiskFacet {

    private static final int MAX_REPLY_SIZE = 256 << 20;

    /** Long enough to type a password, where there is somebody to type it. */
    private static final Duration LOGIN_TIME = Duration.ofMinutes(5);

    public interface Dialer {
        Duplex dial() throws IOException;
    }

    private final Location location;
    private final String host;
    private final ConnectOptions options;
    private final Dialer dialer;
    private @Nullable Connection connection;
    private Access access = Access.APPEND;
    private long earlierWireBytes;

    private RemoteEndpoint(Location location, String host, ConnectOptions options, Dialer dialer) {
        this.location = location;
        this.host = host;
        this.options = options;
        this.dialer = dialer;
    }

    public static Endpoint connect(Location location, String host, ConnectOptions options, Dialer dialer)
            throws IOException {
        RemoteEndpoint endpoint = new RemoteEndpoint(location, host, options, dialer);
        endpoint.connection();
        return endpoint;
    }

    @Override
    public Location location() {
        return location;
    }

    @Override
    public Access access() {
        return access;
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return Optional.of(this);
    }

    @Override
    public Optional<DigestFacet> digests() {
        return Optional.of(this);
    }

    @Override
    public Optional<DiskFacet> disk() {
        return Optional.of(this);
    }

    @Override
    public Listing list() throws IOException {
        return FromWire.listing(call(Message.newBuilder().setList(Wire.Empty.getDefaultInstance()), BodyCase.LISTING)
                .getListing());
    }

    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        return FromWire.live(call(Message.newBuilder().setDescribe(ToWire.bytes(subvolume.bytes())), BodyCase.LIVE)
                .getLive());
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException {
        Wire.WrittenAfter.Builder request = Wire.WrittenAfter.newBuilder()
                .setSubvolume(ToWire.bytes(subvolume.bytes()))
                .setTransaction(transaction);
        return call(Message.newBuilder().setWrittenAfter(request), BodyCase.WRITTEN)
                .getWritten();
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException {
        Wire.TakeSnapshot.Builder request = Wire.TakeSnapshot.newBuilder()
                .setSubvolume(ToWire.bytes(subvolume.bytes()))
                .setName(ToWire.bytes(name.bytes()));
        return FromWire.listed(call(Message.newBuilder().setTakeSnapshot(request), BodyCase.TAKEN)
                        .getTaken())
                .subvolume();
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        call(Message.newBuilder().setDelete(ToWire.path(snapshot)), BodyCase.DONE);
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        call(Message.newBuilder().setDiscard(ToWire.partial(partial)), BodyCase.DONE);
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException {
        Wire.EditedSince.Builder request = Wire.EditedSince.newBuilder()
                .setSnapshot(ToWire.path(snapshot))
                .setTime(ToWire.time(moment.time()))
                .setTransaction(moment.transaction());
        return call(Message.newBuilder().setEditedSince(request), BodyCase.EDITED)
                .getEdited();
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        return FromWire.estimate(call(Message.newBuilder().setEstimate(ToWire.send(request)), BodyCase.SIZED)
                .getSized());
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        Connection used = connection();
        used.send(Message.newBuilder().setSend(ToWire.send(request)).build());
        try {
            Estimate start = FromWire.estimate(reply(used, BodyCase.SIZED).getSized());
            return new Download(start, new IncomingStream(used, host), used);
        } catch (IOException e) {
            used.close();
            throw e;
        }
    }

    private record Download(Estimate start, IncomingStream stream, Connection connection) implements OutgoingStream {
        @Override
        public @Nullable Chunk next() throws IOException {
            return stream.next();
        }

        @Override
        public void close() {
            if (!stream.isComplete()) {
                connection.abort("the transfer was abandoned");
            }
        }
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        Connection used = connection();
        try {
            used.send(Message.newBuilder().setReceive(ToWire.receive(request)).build());
            upload(stream, used);
            reply(used, BodyCase.DONE);
        } catch (IOException | RuntimeException e) {
            used.close();
            throw e;
        }
    }

    private void upload(StreamChunks stream, Connection used) throws IOException {
        try {
            StreamSender.send(stream, used, options.compression());
        } catch (IOException sourceFailure) {
            // The answer comes once the server has its checkpoint.
            try {
                used.send(WireFailures.toWire(sourceFailure));
                used.take();
            } catch (IOException e) {
                sourceFailure.addSuppressed(e);
            }
            throw sourceFailure;
        }
    }

    @Override
    public TreeDigest digest(BytePath snapshot, boolean fileFlags) throws IOException {
        return FromWire.tree(call(Message.newBuilder().setDigest(digestOf(snapshot, fileFlags)), BodyCase.TREE)
                .getTree());
    }

    @Override
    public List<PathDigest> digestPaths(BytePath snapshot, boolean fileFlags, Set<Integer> buckets) throws IOException {
        Wire.Digest.Builder request = digestOf(snapshot, fileFlags).addAllBuckets(buckets);
        return FromWire.pathDigests(call(Message.newBuilder().setDigestPaths(request), BodyCase.PATHS)
                .getPaths());
    }

    private static Wire.Digest.Builder digestOf(BytePath snapshot, boolean fileFlags) {
        return Wire.Digest.newBuilder().setSnapshot(ToWire.path(snapshot)).setFileFlags(fileFlags);
    }

    @Override
    public Optional<DiskHealth> health() throws IOException {
        Wire.Health health = call(Message.newBuilder().setAskHealth(Wire.Empty.getDefaultInstance()), BodyCase.HEALTH)
                .getHealth();
        return health.getUnknown() ? Optional.empty() : Optional.of(DiskWire.fromWire(health));
    }

    @Override
    public CompletedScrub scrub(BooleanSupplier giveUp) throws IOException {
        Connection used = connection();
        used.send(Message.newBuilder().setScrub(Wire.Empty.getDefaultInstance()).build());
        Message reply = used.takeMessage();
        while (reply.hasScrubbing()) {
            if (giveUp.getAsBoolean()) {
                used.close();
                throw CompletedScrub.givenUp();
            }
            reply = used.takeMessage();
        }
        return DiskWire.fromWire(expect(used, reply, BodyCase.SCRUBBED).getScrubbed());
    }

    @Override
    public Map<Long, Long> exclusiveSizes() throws IOException {
        return call(Message.newBuilder().setAskSizes(Wire.Empty.getDefaultInstance()), BodyCase.SIZES)
                .getSizes()
                .getBytesByIdMap();
    }

    @Override
    public long wireBytes() {
        return earlierWireBytes + (connection == null ? 0 : connection.wireBytes());
    }

    @Override
    public void close() {
        if (connection != null) {
            earlierWireBytes += connection.wireBytes();
            connection.close();
            connection = null;
        }
    }

    private Message call(Message.Builder request, BodyCase expected) throws IOException {
        Connection used = connection();
        used.send(request.build());
        return reply(used, expected);
    }

    private Message reply(Connection used, BodyCase expected) throws IOException {
        return expect(used, used.takeMessage(), expected);
    }

    private Message expect(Connection used, Message reply, BodyCase expected) throws IOException {
        if (reply.hasFailure()) {
            throw WireFailures.fromWire(reply.getFailure(), host);
        }
        if (reply.getBodyCase() != expected) {
            used.close();
            throw new ProtocolException("a reply of the wrong kind");
        }
        return reply;
    }

    private Connection connection() throws IOException {
        if (connection != null && connection.isAlive()) {
            return connection;
        }
        close();
        boolean mayPrompt =
                location instanceof Location.Ssh && Fd.standardInput().isTerminal();
        Duplex link = dialer.dial();
        Connection fresh = Connection.start(
                link,
                "'" + location + "'",
                new Connection.Limits(MAX_REPLY_SIZE, mayPrompt ? LOGIN_TIME : Connection.SILENCE_LIMIT, null));
        try {
            access = greet(fresh);
        } catch (IOException e) {
            IOException explained = e instanceof LinkLostException lost ? link.explainFailedStart(lost) : e;
            fresh.close();
            throw explained;
        }
        connection = fresh;
        return fresh;
    }

    private Access greet(Connection fresh) throws IOException {
        fresh.send(Message.newBuilder()
                .setHello(Wire.Hello.newBuilder()
                        .setLowestVersion(Frames.VERSION)
                        .setHighestVersion(Frames.VERSION)
                        .setPath(ToWire.bytes(location.path().bytes()))
                        .setCompression(ToWire.compression(options.compression()))
                        .setBytesPerSecond(options.limitRate()))
                .build());
        fresh.limitRate(options.limitRate());
        Wire.Welcome welcome = reply(fresh, BodyCase.WELCOME).getWelcome();
        if (welcome.getVersion() != Frames.VERSION) {
            throw new ProtocolException("a welcome for a version that was not offered");
        }
        return FromWire.access(welcome.getAccess());
    }
}
