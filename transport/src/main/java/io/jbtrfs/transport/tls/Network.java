package io.jbtrfs.transport.tls;

import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.transport.protocol.Frames;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLException;

/** Sets up Netty for client and server, with epoll and BoringSSL, or the JDK's own where those libraries cannot load. */
public final class Network {
    /** Held, because a logger that nobody holds forgets its level. */
    private static final Logger NETTY_LOG = Logger.getLogger("io.netty");

    static {
        NETTY_LOG.setLevel(Level.OFF);
        InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    }

    private static final int THREADS = Math.min(4, Runtime.getRuntime().availableProcessors());
    private static final ByteBufAllocator ALLOCATOR =
            new PooledByteBufAllocator(true, 1, THREADS, 8192, 9, 256, 64, false);
    public static final EventLoopGroup LOOPS = new MultiThreadIoEventLoopGroup(
            THREADS,
            new DefaultThreadFactory("network", true),
            Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

    private Network() {}

    public static Class<? extends Channel> clientChannel() {
        return Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class;
    }

    public static Class<? extends ServerChannel> serverChannel() {
        return Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class;
    }

    public static SslContext clientContext(KeyFile key, Predicate<Fingerprint> trusted) throws SSLException {
        return finish(
                SslContextBuilder.forClient()
                        .keyManager(key.privateKey(), key.certificate())
                        .endpointIdentificationAlgorithm(null),
                trusted);
    }

    public static SslContext serverContext(KeyFile key, Predicate<Fingerprint> trusted) throws SSLException {
        return finish(
                SslContextBuilder.forServer(key.privateKey(), key.certificate()).clientAuth(ClientAuth.REQUIRE),
                trusted);
    }

    private static SslContext finish(SslContextBuilder builder, Predicate<Fingerprint> trusted) throws SSLException {
        return builder.sslProvider(OpenSsl.isAvailable() ? SslProvider.OPENSSL : SslProvider.JDK)
                .protocols("TLSv1.3")
                .trustManager(new PinnedTrust(trusted))
                .build();
    }

    /** Puts TLS on a new channel, and a link on top. */
    public static NettyLink attach(Channel channel, SslContext context, Duration handshakeLimit) {
        channel.config()
                .setAllocator(ALLOCATOR)
                .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(1024, 16 * 1024, Frames.MAX_PAYLOAD));
        SslHandler tls = context.newHandler(ALLOCATOR);
        tls.setHandshakeTimeoutMillis(handshakeLimit.toMillis());
        tls.setCloseNotifyFlushTimeoutMillis(500);
        // A frame is encrypted whole into one buffer, and not gathered and queued record by record.
        tls.setWrapDataSize(0);
        NettyLink link = new NettyLink(channel, tls);
        channel.pipeline().addLast(tls, link);
        return link;
    }
}
