package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.local.LocalDigests;
import io.jbtrfs.endpoint.local.LocalDisk;
import io.jbtrfs.endpoint.local.LocalEndpoint;
import io.jbtrfs.endpoint.local.LocalLocation;
import io.jbtrfs.endpoint.local.LocalSnapshots;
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
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.IncomingStream;
import io.jbtrfs.transport.protocol.ProtocolException;
import io.jbtrfs.transport.protocol.StreamSender;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import java.io.IOException;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** Carries out the requests of an admitted client at its location, as far as its access allows. */
final class RequestHandler {
    private static final int PATHS_PER_PART = 500;
    private static final Message DONE =
            Message.newBuilder().setDone(Wire.Empty.getDefaultInstance()).build();

    private final Connection connection;
    private final Access access;
    private final WireCompression compression;
    private final Consumer<String> log;
    private final Endpoint endpoint;
    private final LocalSnapshots snapshots;
    private final LocalDigests digests;
    private final LocalDisk disk;

    RequestHandler(
            Connection connection, HostPath path, Grant grant, WireCompression compression, Consumer<String> log) {
        LocalLocation location = new LocalLocation(path, new ConfinedPathResolver(grant));
        this.connection = connection;
        this.access = grant.access();
        this.compression = compression;
        this.log = log;
        this.endpoint = new LocalEndpoint(location);
        this.snapshots = new LocalSnapshots(location);
        this.digests = new LocalDigests(location, connection::requireAlive);
        this.disk = new LocalDisk(location);
    }

    /** Throws what has to end the session. Any other failure goes to the client as the reply. */
    void handle(Message request) throws IOException {
        switch (request.getBodyCase()) {
            case SEND -> send(FromWire.send(request.getSend()));
            case RECEIVE -> receive(FromWire.receive(request.getReceive()));
            default -> connection.send(answerOrFailure(request));
        }
    }

    private Message answerOrFailure(Message request) throws IOException {
        try {
            return answer(request);
        } catch (ProtocolException | LinkLostException e) {
            throw e;
        } catch (IOException e) {
            log.accept(WireFailures.words(e));
            return WireFailures.toWire(e);
        }
    }

    private Message answer(Message request) throws IOException {
        Message.Builder reply = DONE.toBuilder();
        switch (request.getBodyCase()) {
            case LIST -> reply.setListing(ToWire.listing(endpoint.list()));
            case EDITED_SINCE -> {
                Wire.EditedSince question = request.getEditedSince();
                BytePath snapshot = FromWire.path(question.getSnapshot());
                Timestamp time = FromWire.time(question.getTime());
                reply.setEdited(
                        question.hasTransaction()
                                ? snapshots.editedSince(snapshot, new Edits.Moment(question.getTransaction(), time))
                                : snapshots.editedSince(snapshot, time));
            }
            case DESCRIBE -> {
                require(access.mayRead(), "describe subvolumes");
                reply.setLive(ToWire.live(snapshots.describe(new HostPath(FromWire.bytes(request.getDescribe())))));
            }
            case WRITTEN_AFTER -> {
                require(access.mayRead(), "describe subvolumes");
                Wire.WrittenAfter question = request.getWrittenAfter();
                reply.setWritten(snapshots.dataWrittenAfter(
                        new HostPath(FromWire.bytes(question.getSubvolume())), question.getTransaction()));
            }
            case ESTIMATE -> {
                require(access.mayRead(), "read snapshots");
                reply.setSized(ToWire.estimate(endpoint.estimate(FromWire.send(request.getEstimate()))));
            }
            case DIGEST -> {
                require(access.mayRead(), "digest snapshots");
                Wire.Digest digest = request.getDigest();
                reply.setTree(ToWire.tree(digests.digest(FromWire.path(digest.getSnapshot()), FromWire.scope(digest))));
            }
            case DIGEST_PATHS -> {
                require(access.mayRead(), "digest snapshots");
                reply.setPaths(digestPaths(request.getDigestPaths()));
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
                Subvolume taken = snapshots.takeSnapshot(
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
                reply.setHealth(disk.health()
                        .map(DiskWire::toWire)
                        .orElse(Wire.Health.newBuilder().setUnknown(true).build()));
            case ASK_SIZES -> reply.setSizes(Wire.Sizes.newBuilder().putAllBytesById(disk.exclusiveSizes()));
            case SCRUB -> {
                require(access.mayManage(), "scrub the disk");
                reply.setScrubbed(DiskWire.toWire(disk.scrubWhile(() -> {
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
    private Wire.PathDigests.Builder digestPaths(Wire.Digest request) throws IOException {
        Wire.PathDigests.Builder part = Wire.PathDigests.newBuilder();
        digests.digestPaths(
                FromWire.path(request.getSnapshot()),
                FromWire.scope(request),
                Set.copyOf(request.getBucketsList()),
                digest -> {
                    if (part.addPaths(ToWire.pathDigest(digest)).getPathsCount() == PATHS_PER_PART) {
                        connection.sendPart(Message.newBuilder().setPaths(part).build());
                        part.clearPaths();
                    }
                });
        return part;
    }

    private void send(SendRequest request) throws IOException {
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

    private void receive(ReceiveRequest request) throws IOException {
        require(access.mayReceive(), "receive snapshots");
        long began = System.nanoTime();
        String what = "'" + endpoint.location().path().resolve(request.name()) + "'";
        IncomingStream stream = new IncomingStream(connection, ServerSession.PEER);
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
