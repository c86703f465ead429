package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.Frames;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.ProtocolException;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Admits one client, and takes its requests until it leaves. It runs on a thread that may block on the disk. */
final class ServerSession {
    private static final Duration LINGER = Duration.ofSeconds(5);
    static final String PEER = "the client";

    /** Says what a client may do at the path that it asks for, or refuses. */
    interface Gate {
        Grant admit(HostPath path) throws IOException;
    }

    private final Connection connection;
    private final Gate gate;
    private final Consumer<String> log;

    private @Nullable Admission admission;

    private record Admission(HostPath path, Grant grant) {}

    ServerSession(Duplex link, Duration idleLimit, Gate gate, Consumer<String> log) {
        this.connection = Connection.start(
                link, PEER, new Connection.Limits(Frames.MAX_PAYLOAD, Connection.SILENCE_LIMIT, idleLimit));
        this.gate = gate;
        this.log = log;
    }

    /** Serves until the client leaves. Throws what ended the session otherwise, after telling the client. */
    void run() throws IOException {
        try {
            RequestHandler handler = welcome(connection.takeMessage());
            for (Message request; (request = nextRequest()) != null; ) {
                handler.handle(request);
            }
        } catch (IOException | RuntimeException e) {
            if (FailureText.isBug(e)) {
                FailureText.stackTrace(e).forEach(log);
            }
            connection.send(WireFailures.toWire(e));
            connection.linger(e instanceof ProtocolException ? Duration.ofMillis(200) : LINGER);
            throw e;
        } finally {
            connection.close();
        }
    }

    /** From any thread. A receive in progress checkpoints what has arrived before {@link #run} returns. */
    void stop() {
        connection.abort("the server is shutting down");
    }

    /** From any thread: ends the session, as {@link #stop} does, if the gate no longer allows what it did. */
    synchronized void reconsider() {
        try {
            if (admission != null && !gate.admit(admission.path()).equals(admission.grant())) {
                connection.abort("its access was changed");
            }
        } catch (IOException _) {
            connection.abort("its access was withdrawn");
        }
    }

    private synchronized Grant admit(HostPath path) throws IOException {
        admission = new Admission(path, gate.admit(path));
        return admission.grant();
    }

    private @Nullable Message nextRequest() throws IOException {
        try {
            return connection.takeMessage();
        } catch (LinkLostException _) {
            return null;
        }
    }

    private RequestHandler welcome(Message first) throws IOException {
        if (!first.hasHello()) {
            throw new ProtocolException("a request before its hello");
        }
        Wire.Hello hello = first.getHello();
        int version = Frames.VERSION;
        if (hello.getLowestVersion() > version || hello.getHighestVersion() < version) {
            throw new IOException("the server speaks protocol version " + version + ", and the client "
                    + hello.getLowestVersion() + " to " + hello.getHighestVersion() + "; upgrade the older of the two");
        }
        HostPath path = new HostPath(FromWire.bytes(hello.getPath()));
        Grant grant = admit(path);
        WireCompression compression = FromWire.compression(hello.getCompression());
        connection.send(Message.newBuilder()
                .setWelcome(Wire.Welcome.newBuilder()
                        .setVersion(version)
                        .setAccess(ToWire.access(grant.access()))
                        .setKnowsExclusions(true))
                .build());
        connection.limitRate(Math.max(0, hello.getBytesPerSecond()));
        return new RequestHandler(connection, path, grant, compression, log);
    }
}
