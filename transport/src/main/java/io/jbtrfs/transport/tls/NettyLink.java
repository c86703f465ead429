package io.jbtrfs.transport.tls;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Makes a TLS channel into a blocking link. The event loop only ever hands buffers over, and stops reading when they pile up. */
public final class NettyLink extends ChannelInboundHandlerAdapter implements Duplex {
    private static final int MOST_UNREAD = 2 * Frames.MAX_PAYLOAD;

    private final Channel channel;
    private final SslHandler tls;
    private final Deque<ByteBuf> unread = new ArrayDeque<>();
    private int unreadBytes;
    private boolean ended;
    private boolean abandoned;
    private volatile boolean writing;
    private @Nullable Throwable failure;

    NettyLink(Channel channel, SslHandler tls) {
        this.channel = channel;
        this.tls = tls;
    }

    public SslHandler tls() {
        return tls;
    }

    @Override
    public synchronized void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf data = (ByteBuf) message;
        if (abandoned) {
            data.release();
            return;
        }
        unread.add(data);
        unreadBytes += data.readableBytes();
        if (unreadBytes >= MOST_UNREAD) {
            channel.config().setAutoRead(false);
        }
    }

    @Override
    public synchronized void channelReadComplete(ChannelHandlerContext context) {
        notifyAll();
    }

    @Override
    public synchronized void channelInactive(ChannelHandlerContext context) {
        ended = true;
        notifyAll();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        synchronized (this) {
            if (failure == null) {
                failure = cause instanceof DecoderException && cause.getCause() != null ? cause.getCause() : cause;
            }
        }
        ChannelFuture _ = context.close();
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        int start = into.position();
        for (ByteBuf data = next(true); data != null; data = into.hasRemaining() ? next(false) : null) {
            int count = Math.min(data.readableBytes(), into.remaining());
            data.readBytes(Buffers.take(into, count));
            putBack(data, count);
        }
        return into.position() == start ? -1 : into.position() - start;
    }

    private synchronized @Nullable ByteBuf next(boolean wait) throws IOException {
        while (wait && unread.isEmpty() && !ended && !abandoned) {
            try {
                wait();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("interrupted");
            }
        }
        if (wait && unread.isEmpty() && failure != null) {
            throw plain(failure);
        }
        return unread.poll();
    }

    private synchronized void putBack(ByteBuf data, int consumed) {
        if (data.isReadable() && !abandoned) {
            unread.addFirst(data);
        } else {
            data.release();
        }
        unreadBytes -= consumed;
        if (unreadBytes <= MOST_UNREAD / 2 && !channel.config().isAutoRead()) {
            channel.config().setAutoRead(true);
        }
    }

    @Override
    public void write(ByteBuffer head, ByteBuffer body) throws IOException {
        // Encrypted straight from the caller's memory, so this waits until the socket has taken all of it.
        writing = true;
        ChannelFuture done =
                channel.writeAndFlush(Unpooled.wrappedBuffer(head, body)).awaitUninterruptibly();
        writing = false;
        if (!done.isSuccess()) {
            throw plain(done.cause());
        }
    }

    @Override
    public void abort() {
        synchronized (this) {
            abandoned = true;
            for (ByteBuf data; (data = unread.poll()) != null; ) {
                data.release();
            }
            notifyAll();
        }
        // TLS's farewell would queue behind a write that is stuck.
        ChannelHandlerContext belowTls = writing ? channel.pipeline().context(tls) : null;
        ChannelFuture _ = belowTls == null ? channel.close() : belowTls.close();
    }

    /** The same failure, without the name of the system call. */
    public static IOException plain(Throwable cause) {
        String message = cause instanceof ClosedChannelException ? null : cause.getMessage();
        return new IOException(
                message == null
                        ? "the other side closed it"
                        : message.replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", ""),
                cause);
    }

    public synchronized boolean wasRejected() {
        return failure instanceof SSLException
                && String.valueOf(failure.getMessage()).toLowerCase(Locale.ROOT).contains("certificate");
    }
}
