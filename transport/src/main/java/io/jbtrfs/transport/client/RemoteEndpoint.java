package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.IncomingStream;
import io.jbtrfs.transport.protocol.StreamSender;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lists, sends, receives and deletes snapshots on another machine, by asking the jbtrfs there. */
public final class RemoteEndpoint implements Endpoint {
    private final Location location;
    private final ConnectOptions options;
    private final ServerLink server;

    private RemoteEndpoint(Location location, ConnectOptions options, Dialer dialer) {
        this.location = location;
        this.options = options;
        this.server = new ServerLink(location, options, dialer);
    }

    public static Endpoint connect(Location location, ConnectOptions options, Dialer dialer) throws IOException {
        RemoteEndpoint endpoint = new RemoteEndpoint(location, options, dialer);
        endpoint.server.connection();
        return endpoint;
    }

    @Override
    public Location location() {
        return location;
    }

    @Override
    public Access access() {
        return server.access();
    }

    @Override
    public Optional<SnapshotFacet> snapshots() {
        return Optional.of(new RemoteSnapshots(server));
    }

    @Override
    public Optional<DigestFacet> digests() {
        return Optional.of(new RemoteDigests(server));
    }

    @Override
    public Optional<DiskFacet> disk() {
        return Optional.of(new RemoteDisk(server));
    }

    @Override
    public Listing list() throws IOException {
        return FromWire.listing(
                server.call(Message.newBuilder().setList(Wire.Empty.getDefaultInstance()), BodyCase.LISTING)
                        .getListing());
    }

    @Override
    public void delete(BytePath snapshot) throws IOException {
        server.call(Message.newBuilder().setDelete(ToWire.path(snapshot)), BodyCase.DONE);
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        server.call(Message.newBuilder().setDiscard(ToWire.partial(partial)), BodyCase.DONE);
    }

    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        return FromWire.estimate(server.call(Message.newBuilder().setEstimate(ToWire.send(request)), BodyCase.SIZED)
                .getSized());
    }

    @Override
    public OutgoingStream send(SendRequest request) throws IOException {
        Connection used = server.connection();
        used.send(Message.newBuilder().setSend(ToWire.send(request)).build());
        try {
            Estimate start =
                    FromWire.estimate(server.reply(used, BodyCase.SIZED).getSized());
            return new Download(start, new IncomingStream(used, location.machine()), used);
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
    public void requireSupportFor(Exclusions exclusions) throws IOException {
        server.requireSupportFor(exclusions);
    }

    @Override
    public void receive(ReceiveRequest request, StreamChunks stream) throws IOException {
        requireSupportFor(request.exclusions());
        Connection used = server.connection();
        try {
            used.send(Message.newBuilder().setReceive(ToWire.receive(request)).build());
            upload(stream, used);
            server.reply(used, BodyCase.DONE);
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
    public long wireBytes() {
        return server.wireBytes();
    }

    @Override
    public void close() {
        server.close();
    }
}
