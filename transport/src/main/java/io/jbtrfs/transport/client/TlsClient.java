package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Threads;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.tls.KeyFile;
import io.jbtrfs.transport.tls.NettyLink;
import io.jbtrfs.transport.tls.Network;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Dials a jbtrfs:// location. */
public final class TlsClient implements Dialer {
    private static final Duration PATIENCE = Duration.ofSeconds(25);

    private final Location.Tls location;
    private final Fingerprint ownKey;
    private final Fingerprint serverKey;
    private final SslContext context;
    private final AtomicReference<@Nullable Fingerprint> shown = new AtomicReference<>();

    public TlsClient(Location.Tls location, ConnectOptions options) throws IOException {
        HostPath keyPath = options.key();
        Fingerprint expected = options.serverKey();
        if (keyPath == null || expected == null) {
            throw new BadSettingException(
                    "'" + location
                            + "' needs a key of ours and the fingerprint of the server's, which 'jbtrfs keygen' makes",
                    keyPath == null
                            ? new Advice.WithOption("key", "name the key's file with %s")
                            : new Advice.WithOption("server-key", "give the fingerprint with %s"));
        }
        KeyFile key = KeyFile.load(keyPath);
        AtomicReference<@Nullable Fingerprint> seen = shown;
        this.location = location;
        this.ownKey = key.fingerprint();
        this.serverKey = expected;
        this.context = Network.clientContext(key, offered -> {
            seen.set(offered);
            return offered.equals(expected);
        });
    }

    @Override
    public Duplex dial() throws IOException {
        shown.set(null);
        IOException failure = new IOException("it has no address");
        IOException misfit = null;
        try {
            for (InetAddress address : addresses()) {
                try {
                    return new Accepted(connect(new InetSocketAddress(address, location.port())));
                } catch (InterruptedIOException e) {
                    throw e;
                } catch (IOException e) {
                    failure = e;
                    misfit = isTlsMisfit(e.getCause()) ? e : misfit;
                }
            }
        } catch (UnknownHostException e) {
            failure = new IOException("the host name is unknown", e);
        }
        Fingerprint offered = shown.get();
        if (offered != null && !offered.equals(serverKey)) {
            throw new RefusedException(
                    "the server at '" + location + "' has the key " + offered + ", not " + serverKey,
                    new Advice.WithOption("server-key", "if its key was changed on purpose, update %s"));
        }
        if (misfit != null) {
            throw new IOException(
                    "'" + location
                            + "' answers, but not with the TLS of a jbtrfs server; check that its port is the one"
                            + " that 'jbtrfs serve --listen' has",
                    misfit);
        }
        throw new UnreachableException("cannot reach '" + location + "': " + WireFailures.words(failure), failure);
    }

    /** Whether a handshake failed over what the other side said, and not because it was silent or went away. */
    private static boolean isTlsMisfit(@Nullable Throwable cause) {
        return cause instanceof SSLException && !(cause instanceof SslHandshakeTimeoutException);
    }

    /** On a thread of its own, since the resolver ignores interrupts. */
    private InetAddress[] addresses() throws IOException {
        FutureTask<InetAddress[]> lookup = new FutureTask<>(() -> InetAddress.getAllByName(location.host()));
        Thread.ofPlatform().daemon().name("resolver").start(lookup);
        return Threads.result(lookup);
    }

    /** Closes the channel if the step fails or the wait is interrupted. */
    private static void await(Future<?> step, Channel channel) throws IOException {
        try {
            if (step.await().isSuccess()) {
                return;
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        ChannelFuture _ = channel.close();
        throw Thread.currentThread().isInterrupted()
                ? new InterruptedIOException("interrupted")
                : NettyLink.plain(step.cause());
    }

    private NettyLink connect(InetSocketAddress address) throws IOException {
        CompletableFuture<NettyLink> attached = new CompletableFuture<>();
        ChannelFuture connected = new Bootstrap()
                .group(Network.LOOPS)
                .channel(Network.clientChannel())
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) PATIENCE.toMillis())
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        attached.complete(Network.attach(channel, context, PATIENCE));
                    }
                })
                .connect(address);
        await(connected, connected.channel());
        NettyLink link = attached.join();
        await(link.tls().handshakeFuture(), connected.channel());
        return link;
    }

    /** In TLS 1.3 the client's handshake is over before the server has judged its key. */
    private final class Accepted implements Duplex {
        private final NettyLink link;

        Accepted(NettyLink link) {
            this.link = link;
        }

        @Override
        public int read(ByteBuffer into) throws IOException {
            return link.read(into);
        }

        @Override
        public void write(ByteBuffer head, ByteBuffer body) throws IOException {
            link.write(head, body);
        }

        @Override
        public void abort() {
            link.abort();
        }

        @Override
        public IOException explainFailedStart(IOException failure) {
            return link.wasRejected()
                    ? new RefusedException("the server at '" + location + "' does not know the key " + ownKey
                            + "; add it to the server's clients file")
                    : failure;
        }
    }
}
