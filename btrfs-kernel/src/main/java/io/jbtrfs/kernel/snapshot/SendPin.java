package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a snapshot from being deleted, made writable or deduplicated into. Only the kernel's send ioctl can do that, so
 * one is started on a pipe with room for nothing but its header. By the time it blocks there, it has also flushed the
 * snapshot's dirty data. Nothing that it writes is read.
 */
final class SendPin implements Closeable {
    private static final int HEADER_SIZE = 17;
    private static final long NO_FILE_DATA = 1;
    private static final Duration DEDUPE_PATIENCE = Duration.ofSeconds(60);

    private final Fd.Pipe pipe;
    private final Thread thread;
    private volatile @Nullable ErrnoException failure;

    private SendPin(Fd snapshot) throws ErrnoException {
        pipe = Fd.pipe();
        thread = Thread.ofPlatform().daemon().name("pin").unstarted(() -> hold(snapshot));
    }

    static SendPin take(Fd snapshot) throws IOException {
        SendPin pin = new SendPin(snapshot);
        try {
            pin.start();
            return pin;
        } catch (IOException e) {
            Cleanup.after(e, pin);
            throw e;
        }
    }

    private void start() throws IOException {
        int capacity = pipe.writer().resizePipe(1);
        if (capacity < 0) {
            throw new IOException("cannot shrink a pipe to pin the snapshot");
        }
        pipe.writer().write(ByteBuffer.allocate(capacity - HEADER_SIZE));
        thread.start();
        for (long pause = 50_000;
                pipe.reader().available() < capacity;
                pause = Math.min(pause + pause / 4, 10_000_000)) {
            ErrnoException refusal = failure;
            if (refusal != null) {
                throw refusal;
            }
            LockSupport.parkNanos(pause);
        }
    }

    private void hold(Fd snapshot) {
        long deadline = System.nanoTime() + DEDUPE_PATIENCE.toNanos();
        while (true) {
            try {
                snapshot.ioctlWords(Ioctl.SEND, pipe.writer().number(), 0, 0, 0, NO_FILE_DATA, 0, 0, 0, 0);
                return;
            } catch (ErrnoException e) {
                if (!e.is(Errno.EAGAIN) || System.nanoTime() - deadline > 0) {
                    failure = e;
                    return;
                }
                LockSupport.parkNanos(20_000_000);
            }
        }
    }

    /** Returns once the kernel has let go. */
    @Override
    public void close() throws IOException {
        pipe.reader().close();
        Threads.joinUninterruptibly(thread);
        pipe.writer().close();
    }
}
