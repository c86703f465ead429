package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.local.LocalEndpoint;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.settings.ByteSizes;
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
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The server's side of the protocol, for one client. It runs on a thread that may block on the disk. */
final class ServerSession {
    private static final Duration LINGER = Duration.ofSeconds(5);
    private static final int PATHS_PER_PART = 500;
    private static final String PEER = "the client";
    private static final Message DONE =
            Message.newBuilder().setDone(Wire.Empty.getDefaultInstance()).build();

    /** Says what a client may do at the path that it asks for, or refuses. */
    interface Gate {
        Grant admit(HostPath path) throws IOException;
    }

    private final Connection connection;
    private final Gate gate;
    private final Consumer<String> log;
    private WireCompression compression = WireCompression.AUTO;
    private Access access = Access.APPEND;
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
        try (LocalEndpoint endpoint = welcome(connection.takeMessage())) {
            for (Message request; (request = nextRequest()) != null; ) {
                switch (request.getBodyCase()) {
                    case SEND -> send(endpoint, FromWire.send(request.getSend()));
                    case RECEIVE -> receive(endpoint, FromWire.receive(request.getReceive()));
                    default -> connection.send(answerOrFailure(endpoint, request));
                }
            }
        } catch (IOException | RuntimeException e) {
            connection.send(WireFailures.toWire(e));
            connection.linger(e instanceof ProtocolException ? Duration.ofMillis(200) : LINGER);
            throw new IOException(WireFailures.words(e), e);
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

    private LocalEndpoint welcome(Message first) throws IOException {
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
        access = grant.access();
        compression = FromWire.compression(hello.getCompression());
        connection.send(Message.newBuilder()
                .setWelcome(Wire.Welcome.newBuilder().setVersion(version).setAccess(ToWire.access(access)))
                .build());
        connection.limitRate(Math.max(0, hello.getBytesPerSecond()));
        return new LocalEndpoint(path, new ConfinedPathResolver(grant), connection::requireAlive);
    }

    private Message answerOrFailure(LocalEndpoint endpoint, Message request) throws IOException {
        try {
            return answer(endpoint, request);
        } catch (ProtocolException | LinkLostException e) {
            throw e;
        } catch (IOException e) {
            log.accept(WireFailures.words(e));
            return WireFailures.toWire(e);
        }
    }

    private Message answer(LocalEndpoint endpoint, Message request) throws IOException {
        Message.Builder reply = DONE.toBuilder();
        switch (request.getBodyCase()) {
            case LIST -> reply.setListing(ToWire.listing(endpoint.list()));
            case EDITED_SINCE -> {
                Wire.EditedSince question = request.getEditedSince();
                BytePath snapshot = FromWire.path(question.getSnapshot());
                Timestamp time = FromWire.time(question.getTime());
                reply.setEdited(
                        question.hasTransaction()
                                ? endpoint.editedSince(snapshot, new Edits.Moment(question.getTransaction(), time))
                                : endpoint.editedSince(snapshot, time));
            }
            case DESCRIBE -> {
                require(access.mayRead(), "describe subvolumes");
                reply.setLive(ToWire.live(endpoint.describe(new HostPath(FromWire.bytes(request.getDescribe())))));
            }
            case WRITTEN_AFTER -> {
                require(access.mayRead(), "describe subvolumes");
                Wire.WrittenAfter question = request.getWrittenAfter();
                reply.setWritten(endpoint.dataWrittenAfter(
                        new HostPath(FromWire.bytes(question.getSubvolume())), question.getTransaction()));
            }
            case ESTIMATE -> {
                require(access.mayRead(), "read snapshots");
                reply.setSized(ToWire.estimate(endpoint.estimate(FromWire.send(request.getEstimate()))));
            }
            case DIGEST -> {
                require(access.mayRead(), "digest snapshots");
                Wire.Digest digest = request.getDigest();
                reply.setTree(ToWire.tree(endpoint.digest(FromWire.path(digest.getSnapshot()), digest.getFileFlags())));
            }
            case DIGEST_PATHS -> {
                require(access.mayRead(), "digest snapshots");
                reply.setPaths(digestPaths(endpoint, request.getDigestPaths()));
            }
            case DISCARD -> {
                require(access.mayReceive(), "discard partial transfers");
                PartialTransfer partial = FromWire.partial(request.getDiscard());
                endpoint.discard(partial);
                log.accept("discarded the partial transfer of '"
                        + endpoint.location().path().resolve(partial.identity().name()) + "'");
            }
            case TAKE_SNAPSHOT -> {
                require(access.mayManage(), "take snapshots");
                Wire.TakeSnapshot take = request.getTakeSnapshot();
                Subvolume taken = endpoint.takeSnapshot(
                        new HostPath(FromWire.bytes(take.getSubvolume())), FromWire.name(take.getName()));
                log.accept("took the snapshot '" + taken.location() + "'");
                reply.setTaken(ToWire.listed(ListedSubvolume.of(taken)));
            }
            case DELETE -> {
                require(access.mayManage(), "delete snapshots");
                BytePath snapshot = FromWire.path(request.getDelete());
                endpoint.delete(snapshot);
                log.accept("deleted '" + endpoint.location().resolve(snapshot) + "'");
            }
            case ASK_HEALTH ->
                reply.setHealth(endpoint.health()
                        .map(DiskWire::toWire)
                        .orElse(Wire.Health.newBuilder().setUnknown(true).build()));
            case ASK_SIZES -> reply.setSizes(Wire.Sizes.newBuilder().putAllBytesById(endpoint.exclusiveSizes()));
            case SCRUB -> {
                require(access.mayManage(), "scrub the disk");
                reply.setScrubbed(DiskWire.toWire(endpoint.scrubWhile(() -> {
                    connection.requireAlive();
                    connection.send(Message.newBuilder()
                            .setScrubbing(Wire.Empty.getDefaultInstance())
                            .build());
                })));
                log.accept("scrubbed the disk of '" + endpoint.location() + "'");
            }
            case BODY_NOT_SET -> {
                return WireFailures.message(
                        Wire.Failure.Kind.UNSUPPORTED, "the server does not know this request; upgrade it");
            }
            default -> throw new ProtocolException("a message that is no request");
        }
        return reply.build();
    }

    /** Sends all but the last part as it goes, and gives that. */
    private Wire.PathDigests.Builder digestPaths(LocalEndpoint endpoint, Wire.Digest request) throws IOException {
        Wire.PathDigests.Builder part = Wire.PathDigests.newBuilder();
        endpoint.digestPaths(
                FromWire.path(request.getSnapshot()),
                request.getFileFlags(),
                Set.copyOf(request.getBucketsList()),
                digest -> {
                    if (part.addPaths(ToWire.pathDigest(digest)).getPathsCount() == PATHS_PER_PART) {
                        connection.sendPart(Message.newBuilder().setPaths(part).build());
                        part.clearPaths();
                    }
                });
        return part;
    }

    private void send(LocalEndpoint endpoint, SendRequest request) throws IOException {
        require(access.mayRead(), "read snapshots");
        long began = System.nanoTime();
        long before = connection.wireBytes();
        String what = "'" + request.name() + "' from '" + endpoint.location() + "'";
        try (OutgoingStream stream = endpoint.send(request)) {
            connection.send(Message.newBuilder()
                    .setSized(ToWire.estimate(stream.start()))
                    .build());
            if (!StreamSender.send(stream, connection, compression)) {
                connection.take();
                throw new ProtocolException("a frame while it was receiving a stream");
            }
        } catch (LinkLostException e) {
            throw new IOException("sending " + what + " was interrupted: " + e.getMessage(), e);
        }
        logTransfer("sent " + what, connection.wireBytes() - before, began);
    }

    private void receive(LocalEndpoint endpoint, ReceiveRequest request) throws IOException {
        require(access.mayReceive(), "receive snapshots");
        long began = System.nanoTime();
        String what = "'" + endpoint.location().path().resolve(request.name()) + "'";
        IncomingStream stream = new IncomingStream(connection, PEER);
        try {
            endpoint.receive(request, stream);
        } catch (LinkLostException e) {
            throw new IOException(
                    "receiving " + what + " was interrupted after " + ByteSizes.format(stream.bytes()) + ": "
                            + e.getMessage(),
                    e);
        }
        logTransfer("received " + (request.resume() == null ? "" : "the rest of ") + what, stream.bytes(), began);
        connection.send(DONE);
    }

    private void logTransfer(String what, long bytes, long began) {
        log.accept(String.format(
                Locale.ROOT, "%s: %s in %.1f s", what, ByteSizes.format(bytes), (System.nanoTime() - began) / 1e9));
    }

    private void require(boolean allowed, String action) throws RefusedException {
        if (!allowed) {
            throw new RefusedException("a client with " + access + " access may not " + action);
        }
    }
}
