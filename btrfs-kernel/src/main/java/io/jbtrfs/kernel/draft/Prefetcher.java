package io.jbtrfs.kernel.draft;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the paths that a draft is about to change, on another thread. Their inodes are then in memory when their turn
 * comes: an incremental otherwise waits for the disk at nearly every file.
 */
final class Prefetcher {
    private static final int MOST_WAITING = 1024;
    private static final int LONGEST_PATH = 4095;

    private final Fd top;
    private final BlockingQueue<Bytes> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
    private @Nullable Thread thread;

    Prefetcher(Fd top) {
        this.top = top;
    }

    /** Never waits. A path that does not fit is left out. */
    void add(Bytes path) {
        if (path.length() <= LONGEST_PATH && waiting.offer(path) && thread == null) {
            thread = Thread.ofPlatform().daemon().name("prefetch").start(this::work);
        }
    }

    private void work() {
        try {
            while (true) {
                top.lookUpBeneath(waiting.take());
            }
        } catch (InterruptedException | IOException _) {
            // Stopped, or unable to help. The draft does its own lookups either way.
        }
    }

    /** Returns once no inode is held, so that none lingers as an orphan. The next path starts it again. */
    void stop() {
        Thread running = thread;
        thread = null;
        waiting.clear();
        if (running != null) {
            running.interrupt();
            Threads.joinUninterruptibly(running);
        }
    }
}
