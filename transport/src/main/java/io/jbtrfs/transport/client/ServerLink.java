package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.Frames;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.ProtocolException;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Puts requests to a server, one at a time, and connects again when the connection was lost. */
final class ServerLink {
    private static final int MAX_REPLY_SIZE = 256 << 20;

    /** Long enough to type a password, where there is somebody to type it. */
    private static final Duration LOGIN_TIME = Duration.ofMinutes(5);

    private final Location location;
    private final ConnectOptions options;
    private final Dialer dialer;
    private @Nullable Connection connection;
    private Access access = Access.APPEND;
    private boolean knowsExclusions;
    private long earlierWireBytes;

    ServerLink(Location location, ConnectOptions options, Dialer dialer) {
        this.location = location;
        this.options = options;
        this.dialer = dialer;
    }

    /** What the server granted at the last connection. */
    Access access() {
        return access;
    }

    /** Release 0.1.0 would skip the fields that it does not know, and report success. */
    void requireSupportFor(Exclusions exclusions) throws IOException {
        if (exclusions.isEmpty()) {
            return;
        }
        connection();
        if (!knowsExclusions) {
            throw new IOException(
                    "the jbtrfs on " + location.machine() + " is too old to leave out owners or xattrs; upgrade it");
        }
    }

    long wireBytes() {
        return earlierWireBytes + (connection == null ? 0 : connection.wireBytes());
    }

    void close() {
        if (connection != null) {
            earlierWireBytes += connection.wireBytes();
            connection.close();
            connection = null;
        }
    }

    Message call(Message.Builder request, BodyCase expected) throws IOException {
        Connection used = connection();
        used.send(request.build());
        return reply(used, expected);
    }

    Message reply(Connection used, BodyCase expected) throws IOException {
        return expect(used, used.takeMessage(), expected);
    }

    Message expect(Connection used, Message reply, BodyCase expected) throws IOException {
        if (reply.hasFailure()) {
            throw WireFailures.fromWire(reply.getFailure(), location.machine());
        }
        if (reply.getBodyCase() != expected) {
            used.close();
            throw new ProtocolException("a reply of the wrong kind");
        }
        return reply;
    }

    Connection connection() throws IOException {
        if (connection != null && connection.isAlive()) {
            return connection;
        }
        close();
        requireUninterrupted();
        Duplex link = dialer.dial();
        Connection fresh = Connection.start(
                link,
                "'" + location + "'",
                new Connection.Limits(
                        MAX_REPLY_SIZE, dialer.mayPrompt() ? LOGIN_TIME : Connection.SILENCE_LIMIT, null));
        try {
            access = greet(fresh);
        } catch (IOException e) {
            IOException explained =
                    e instanceof LinkLostException || e instanceof ProtocolException ? link.explainFailedStart(e) : e;
            fresh.close();
            requireUninterrupted();
            throw explained;
        }
        connection = fresh;
        return fresh;
    }

    private static void requireUninterrupted() throws InterruptedIOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("interrupted");
        }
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
        knowsExclusions = welcome.getKnowsExclusions();
        return FromWire.access(welcome.getAccess());
    }
}
