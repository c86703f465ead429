package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.transport.protocol.WireFailures;
import io.jbtrfs.transport.tls.KeyFile;
import io.jbtrfs.transport.tls.NettyLink;
import io.jbtrfs.transport.tls.Network;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslContext;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Serves jbtrfs:// locations to the keys in a clients file. Each client gets a thread, which does all its disk work. */
public final class TlsServer implements Closeable {
    private static final Duration HANDSHAKE_LIMIT = Duration.ofSeconds(10);
    private static final Duration SHUTDOWN_LIMIT = Duration.ofSeconds(60);
    private static final int MAX_STRANGERS = 256;

    /**
     * What {@code serve --listen} is given.
     *
     * @param root an absolute path
     * @param ceiling the most that a line of the clients file may allow
     */
    public record Settings(
            HostPath root, HostPath key, HostPath clients, Access ceiling, int maxConnections, Duration idleLimit) {}

    private final Settings settings;
    private final Consumer<String> log;
    private final KeyFile key;
    private final SslContext context;
    private final KnownClients clients;
    private final Semaphore seats;
    private final Map<ServerSession, Thread> sessions = new ConcurrentHashMap<>();
    private final Deque<Channel> strangers = new ArrayDeque<>();
    private @Nullable Channel listener;
    private volatile boolean closed;

    /** Reads and checks the settings. The log takes whole lines, from any thread. */
    public TlsServer(Settings settings, Consumer<String> log) throws IOException {
        ConfinedPathResolver.requireRoot(settings.root());
        KnownClients known = new KnownClients(settings, log);
        this.settings = settings;
        this.log = log;
        this.key = KeyFile.load(settings.key());
        this.clients = known;
        this.context = Network.serverContext(key, offered -> known.current().knows(offered));
        this.seats = new Semaphore(settings.maxConnections());
    }

    public Fingerprint fingerprint() {
        return key.fingerprint();
    }

    /** Starts to serve, and gives the address with its real port. */
    public InetSocketAddress listen(InetSocketAddress address) throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(Network.LOOPS)
                .channel(Network.serverChannel())
                .option(ChannelOption.SO_REUSEADDR, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        greet(channel);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "cannot listen on " + describe(address) + ": "
                            + NettyLink.plain(bound.cause()).getMessage(),
                    bound.cause());
        }
        listener = bound.channel();
        clients.startWatching(() -> sessions.keySet().forEach(ServerSession::reconsider));
        return (InetSocketAddress) listener.localAddress();
    }

    public static String describe(InetSocketAddress address) {
        String host = address.getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    private void greet(Channel channel) {
        String from = describe((InetSocketAddress) channel.remoteAddress());
        NettyLink link = Network.attach(channel, context, HANDSHAKE_LIMIT);
        admitStranger(channel);
        link.tls().handshakeFuture().addListener(handshake -> {
            synchronized (strangers) {
                strangers.remove(channel);
            }
            if (handshake.isSuccess()) {
                Thread.ofPlatform().daemon().name("client " + from).start(() -> serve(link, from));
            } else {
                link.abort();
                log.accept(from + ": turned away: " + whyTurnedAway(handshake.cause()));
            }
        });
    }

    /** The oldest handshake makes room, so that connections which say nothing cannot lock real clients out. */
    private void admitStranger(Channel channel) {
        Channel oldest;
        synchronized (strangers) {
            strangers.add(channel);
            oldest = strangers.size() > MAX_STRANGERS ? strangers.remove() : null;
        }
        if (oldest != null) {
            ChannelFuture _ = oldest.close();
        }
    }

    private static String whyTurnedAway(Throwable failure) {
        if (failure instanceof io.netty.handler.ssl.NotSslRecordException) {
            return "it does not speak TLS";
        }
        return WireFailures.words(
                NettyLink.plain(failure.getCause() instanceof CertificateException unknown ? unknown : failure));
    }

    private void serve(NettyLink link, String from) {
        Fingerprint client;
        try {
            client = Fingerprint.of(
                    link.tls().engine().getSession().getPeerCertificates()[0].getPublicKey());
        } catch (SSLException _) {
            link.abort();
            return;
        }
        Consumer<String> clientLog = line -> log.accept(from + " " + client + ": " + line);
        boolean seated = seats.tryAcquire();
        // A client that is only to be told to come back gets no time to linger.
        Duration idleLimit = seated ? settings.idleLimit() : Duration.ofSeconds(2);
        ServerSession session = new ServerSession(link, idleLimit, path -> admit(client, path, seated), clientLog);
        sessions.put(session, Thread.currentThread());
        try {
            if (closed) {
                session.stop();
            }
            session.run();
        } catch (IOException | RuntimeException e) {
            clientLog.accept(WireFailures.words(e));
        } finally {
            sessions.remove(session);
            if (seated) {
                seats.release();
            }
        }
    }

    private Grant admit(Fingerprint client, HostPath path, boolean seated) throws IOException {
        if (!seated) {
            throw new OccupiedException(
                    "the server has its limit of " + settings.maxConnections() + " connections; try again later");
        }
        return clients.current().grantFor(client, path);
    }

    /** Stops listening, and waits for each transfer to checkpoint what has arrived. */
    @Override
    public void close() {
        closed = true;
        clients.stopWatching();
        if (listener != null) {
            listener.close().awaitUninterruptibly();
        }
        sessions.keySet().forEach(ServerSession::stop);
        long deadline = System.nanoTime() + SHUTDOWN_LIMIT.toNanos();
        try {
            for (Thread thread : sessions.values()) {
                thread.join(Duration.ofNanos(deadline - System.nanoTime()));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
