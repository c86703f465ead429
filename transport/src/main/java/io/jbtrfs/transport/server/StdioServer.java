package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.local.OpenLocation;
import io.jbtrfs.endpoint.local.PathResolver;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.receive.ReceiveListener;
import io.jbtrfs.receive.Receiver;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Serves one client on standard input and output, as sshd's command or forced command. */
public final class StdioServer implements Closeable {
    private static final Bytes STREAM_START = Bytes.of("btrfs-st");
    private static final Duration SHUTDOWN_LIMIT = Duration.ofSeconds(60);

    private final Grant grant;
    private final Duration idleLimit;
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile @Nullable ServerSession session;
    private volatile @Nullable Receiver receiver;

    /** The root is an absolute path. */
    public StdioServer(HostPath root, Access access, Duration idleLimit) {
        this.grant = new Grant(root, BytePath.TOP, access);
        this.idleLimit = idleLimit;
    }

    /**
     * Speaks the protocol, or takes a plain send stream. The first bytes tell which, as sudo drops the client's command.
     *
     * @param clientCommand what the client asked for, if a forced command took its place
     * @param listener hears of a plain receive
     */
    public void run(@Nullable String clientCommand, ReceiveListener listener, Consumer<String> log) throws IOException {
        try {
            ForcedReceive plain = clientCommand == null ? null : ForcedReceive.askedFor(clientCommand);
            StdioLink link = new StdioLink();
            if (plain != null || link.peek().equals(STREAM_START)) {
                receive(plain == null ? ForcedReceive.DEFAULT : plain, link, listener);
                return;
            }
            ServerSession started = new ServerSession(link, idleLimit, this::admit, log);
            session = started;
            started.run();
        } finally {
            finished.countDown();
        }
    }

    private Grant admit(HostPath path) throws IOException {
        grant.locate(path);
        return grant;
    }

    private void receive(ForcedReceive asked, StdioLink link, ReceiveListener listener) throws IOException {
        if (!grant.access().mayReceive()) {
            throw new RefusedException("a client with " + grant.access() + " access may not receive snapshots");
        }
        HostPath directory = asked.directoryBelow(grant.root());
        try (OpenLocation place = new ConfinedPathResolver(grant)
                .open(directory, PathResolver.Use.RECEIVE)
                .orElseThrow(() -> PathResolver.missing(directory))) {
            Receiver started =
                    new Receiver(place.volume(), asked.options(), asked.quiet() ? new ReceiveListener() {} : listener);
            receiver = started;
            started.receive(link);
        }
    }

    /** From any thread. A transfer checkpoints what has arrived; a plain receive is discarded. */
    @Override
    public void close() throws IOException {
        Receiver plain = receiver;
        ServerSession running = session;
        if (plain != null) {
            plain.abort();
        } else if (running != null) {
            running.stop();
            try {
                boolean _ = finished.await(SHUTDOWN_LIMIT.toSeconds(), TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
