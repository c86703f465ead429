package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Throttle;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.TestOverrides;
import io.jbtrfs.transport.wire.Wire;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Sends and takes frames over a link, for client and server alike. Threads of its own read and send keepalives, so that both go on
 * while the caller plans or syncs. Interrupting a caller that waits ends the connection.
 */
public final class Connection implements Closeable {
    public static final Duration SILENCE_LIMIT = Duration.ofMillis(TestOverrides.silenceMillis(45_000));
    private static final Duration KEEPALIVE_INTERVAL = SILENCE_LIMIT.dividedBy(9);
    /** The greeting, a whole token message, and a frame's header. */
    private static final int MOST_HEADER_BYTES = PartialTransfer.MAX_TOKEN_SIZE + 64;

    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);
    private static final ScheduledExecutorService WATCHDOG = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().daemon().name("link watchdog").factory());

    /**
     * The sizes and times that a connection holds the far side to.
     *
     * @param firstByte how long the far side may take to say anything at all
     * @param idle how long a far side that is alive may keep us waiting, or null for ever
     */
    public record Limits(
            int maxMessageSize,
            Duration firstByte,
            @Nullable Duration idle) {}

    private final Duplex link;
    private final String peer;
    private final Limits limits;
    private final FrameQueue inbox = new FrameQueue();
    private final FrameReader reader;
    private final ReentrantLock writing = new ReentrantLock();
    private final ByteBuffer header = ByteBuffer.allocateDirect(MOST_HEADER_BYTES);
    private final long window = Frames.window();
    private final AtomicLong written = new AtomicLong();
    private final CountDownLatch ended = new CountDownLatch(1);
    private final InterruptWatch interrupts = new InterruptWatch(() -> abort("the wait for it was interrupted"));
    private Throttle throttle = new Throttle(0);
    private volatile long waitingSince;
    private volatile boolean waiting;
    private long streamBytesSent;
    private long streamBytesTaken;
    private long streamBytesAcknowledged;

    private Connection(Duplex link, String peer, Limits limits) {
        this.link = link;
        this.peer = peer;
        this.limits = limits;
        this.reader = new FrameReader(link, inbox, limits.maxMessageSize());
    }

    public static Connection start(Duplex link, String peer, Limits limits) {
        Connection connection = new Connection(link, peer, limits);
        Thread.ofPlatform().daemon().name("link reader").start(connection::read);
        Thread.ofPlatform().daemon().name("link keepalive").start(connection::keepAlive);
        connection.watch();
        return connection;
    }

    public void limitRate(long bytesPerSecond) {
        writing.lock();
        try {
            throttle = new Throttle(bytesPerSecond);
        } finally {
            writing.unlock();
        }
    }

    public void send(Wire.Message message) throws IOException {
        sendMessage(message, Frames.Kind.MESSAGE);
    }

    /** The far side merges this into the next message, which joins their repeated fields. */
    public void sendPart(Wire.Message message) throws IOException {
        sendMessage(message, Frames.Kind.MESSAGE_PART);
    }

    /**
     * Waits for room in the window. False, with nothing sent, if there is something to {@link #take} instead. The token
     * that resumes after the frame goes in the same write, since each write waits for another thread.
     */
    boolean sendData(Frames.Kind kind, ByteBuffer payload, int streamBytes, @Nullable Bytes token) throws IOException {
        streamBytesSent += streamBytes;
        Wire.Message before = token == null
                ? null
                : Wire.Message.newBuilder().setToken(ToWire.bytes(token)).build();
        return waitingForPeer(() -> inbox.awaitAcknowledged(streamBytesSent - window) && write(before, kind, payload));
    }

    /** Opens the sender's window by this much. */
    void consumed(int streamBytes) throws IOException {
        streamBytesTaken += streamBytes;
        if (streamBytesTaken - streamBytesAcknowledged >= Frames.ACK_DISTANCE) {
            streamBytesAcknowledged = streamBytesTaken;
            waitingForPeer(
                    () -> write(Frames.Kind.ACK, ByteBuffer.allocate(Long.BYTES).putLong(0, streamBytesTaken)));
        }
    }

    public Frame take() throws IOException {
        return waitingForPeer(inbox::take);
    }

    public Wire.Message takeMessage() throws IOException {
        if (take() instanceof Frame.Control(Wire.Message message)) {
            return message;
        }
        throw new ProtocolException("data outside a stream");
    }

    /** Throws once the connection has ended, for long work that nobody is waiting for any more. */
    public void requireAlive() throws IOException {
        IOException failure = inbox.failure();
        if (failure != null) {
            throw failure;
        }
    }

    public boolean isAlive() {
        return inbox.failure() == null;
    }

    public long wireBytes() {
        return reader.bytesRead() + written.get();
    }

    /** From any thread. */
    public void abort(String reason) {
        end(new LinkLostException("lost the connection to " + peer + ": " + reason, null));
        link.abort();
    }

    /** Reads on until the far side closes, as closing with input unread would reset the link and lose our last words. */
    public void linger(Duration longest) {
        ScheduledFuture<?> deadline =
                WATCHDOG.schedule(() -> abort("it was closed"), longest.toMillis(), TimeUnit.MILLISECONDS);
        try {
            while (true) {
                if (inbox.take() instanceof Frame.Data data) {
                    Frames.giveBack(data.payload());
                }
            }
        } catch (IOException _) {
            deadline.cancel(false);
        }
    }

    @Override
    public void close() {
        end(new LinkLostException("the connection to " + peer + " was closed", null));
        if (writing.tryLock()) {
            try {
                link.close();
            } finally {
                writing.unlock();
            }
        } else {
            link.abort();
        }
    }

    private void sendMessage(Wire.Message message, Frames.Kind last) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(message.toByteArray());
        while (bytes.hasRemaining()) {
            ByteBuffer piece = Buffers.take(bytes, Frames.MAX_PAYLOAD);
            waitingForPeer(() -> write(bytes.hasRemaining() ? Frames.Kind.MESSAGE_PART : last, piece));
        }
    }

    private boolean write(Frames.Kind kind, ByteBuffer payload) {
        return write(null, kind, payload);
    }

    /** A failure is left for {@link #take} to report, after whatever the far side said before it went. */
    private boolean write(Wire.@Nullable Message before, Frames.Kind kind, ByteBuffer payload) {
        writing.lock();
        try {
            header.clear();
            if (written.get() == 0) {
                Frames.GREETING.writeTo(header);
            }
            if (before != null) {
                header.putInt(Frames.Kind.MESSAGE.header(before.getSerializedSize()))
                        .put(before.toByteArray());
            }
            header.putInt(kind.header(payload.remaining())).flip();
            do {
                ByteBuffer slice = Buffers.take(payload, throttle.sliceSize());
                int size = header.remaining() + slice.remaining();
                throttle.pass(size);
                link.write(header, slice);
                header.limit(0);
                written.addAndGet(size);
                waitingSince = System.nanoTime();
            } while (payload.hasRemaining());
            return true;
        } catch (IOException e) {
            // The reader gets a moment to deliver those last words.
            ScheduledFuture<?> _ = WATCHDOG.schedule(() -> abort(describe(e)), 1, TimeUnit.SECONDS);
            return false;
        } finally {
            writing.unlock();
        }
    }

    private <T> T waitingForPeer(InterruptWatch.Wait<T> wait) throws IOException {
        waitingSince = System.nanoTime();
        waiting = true;
        try {
            return interrupts.during(wait);
        } finally {
            waiting = false;
        }
    }

    private void read() {
        try {
            reader.run();
        } catch (ProtocolException e) {
            end(e);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            end(new LinkLostException("lost the connection to " + peer + ": " + describe(e), e));
        }
    }

    private void keepAlive() {
        try {
            while (!ended.await(KEEPALIVE_INTERVAL.toMillis(), TimeUnit.MILLISECONDS)) {
                writing.lock();
                long before = waitingSince;
                boolean waited = waiting;
                try {
                    write(Frames.Kind.KEEPALIVE, NOTHING.duplicate());
                } finally {
                    // A keepalive is no progress.
                    waitingSince = waited ? before : waitingSince;
                    writing.unlock();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void watch() {
        Duration silenceLimit = reader.bytesRead() == 0 ? limits.firstByte() : SILENCE_LIMIT;
        Duration idle = limits.idle();
        if (reader.silence().compareTo(silenceLimit) > 0) {
            abort("no sign of life for " + silenceLimit.toSeconds() + " s");
        } else if (idle != null && waiting && System.nanoTime() - waitingSince > idle.toNanos()) {
            abort("it was idle for " + idle.toSeconds() + " s");
        } else if (isAlive()) {
            ScheduledFuture<?> _ = WATCHDOG.schedule(this::watch, 500, TimeUnit.MILLISECONDS);
        } else if (writing.isLocked()) {
            link.abort();
        }
    }

    private void end(IOException cause) {
        inbox.fail(cause);
        ended.countDown();
    }

    private static String describe(Throwable failure) {
        String message = failure.getMessage();
        return message == null ? "it was closed" : ByteText.printable(message);
    }
}
