package io.jbtrfs.transport.protocol;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.spi.AbstractInterruptibleChannel;

/**
 * Ends a wait that ignores interrupts, such as a write to a full pipe, by aborting what it waits for. The JDK tells only
 * channels of an interrupt as it happens, and so this is one.
 */
final class InterruptWatch extends AbstractInterruptibleChannel {
    interface Wait<T> {
        T run() throws IOException;
    }

    private final Runnable abort;

    /** The action may run twice, and on the thread that interrupts. */
    InterruptWatch(Runnable abort) {
        this.abort = abort;
    }

    /** If the thread is interrupted before it returns, this throws, and the thread stays interrupted. */
    <T> T during(Wait<T> wait) throws IOException {
        begin();
        try (Closeable _ = this::finish) {
            T result = wait.run();
            requireUninterrupted();
            return result;
        } catch (IOException e) {
            requireUninterrupted();
            throw e;
        }
    }

    private void finish() throws IOException {
        end(true);
    }

    private void requireUninterrupted() throws InterruptedIOException {
        if (Thread.currentThread().isInterrupted()) {
            abort.run();
            throw new InterruptedIOException("interrupted");
        }
    }

    @Override
    protected void implCloseChannel() {
        abort.run();
    }
}
