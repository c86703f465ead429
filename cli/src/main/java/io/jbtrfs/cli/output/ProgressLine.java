package io.jbtrfs.cli.output;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.settings.ByteSizes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Shows one line on stderr with the bytes done, the total, the rate and the time left. It redraws itself on a terminal, and
 * elsewhere adds a line now and then. Any thread may call it.
 */
public final class ProgressLine implements Closeable {
    private static final int BAR_WIDTH = 10;
    private static final int LINE_WIDTH = 79;
    private static final Duration RATE_SPAN = Duration.ofSeconds(10);

    private record Sample(long nanos, long moved) {}

    private final Console console;
    private final boolean shown;
    private final boolean terminal;
    private final Deque<Sample> samples = new ArrayDeque<>();
    private final CountDownLatch closed = new CountDownLatch(1);
    private String label = "";
    private long total;
    private long done;
    private long moved;

    private ProgressLine(Console console, boolean shown, boolean terminal) {
        this.console = console;
        this.shown = shown;
        this.terminal = terminal;
    }

    /**
     * Starts to show progress, if it is wanted.
     *
     * @param asked whether --progress was given
     * @param byItself whether a terminal is reason enough
     */
    public static ProgressLine start(Invocation invocation, boolean asked, boolean byItself) throws IOException {
        boolean terminal = (asked || byItself) && invocation.console().err().isTerminal();
        ProgressLine line =
                new ProgressLine(invocation.console(), asked || (terminal && !invocation.quiet()), terminal);
        if (line.shown) {
            line.samples.add(new Sample(System.nanoTime(), 0));
            Thread.ofPlatform().daemon().name("progress").start(line::tick);
        }
        return line;
    }

    public boolean isShown() {
        return shown;
    }

    /** A total of 0 is unknown. */
    public synchronized void reset(long alreadyDone, long newTotal) {
        done = alreadyDone;
        total = newTotal;
    }

    public synchronized void label(String text) {
        label = ByteText.printable(text);
    }

    public synchronized void advance(long bytes) {
        done += bytes;
        moved += bytes;
    }

    /** Counts what is read from a channel. */
    public ReadableByteChannel counting(ReadableByteChannel channel) {
        return new ReadableByteChannel() {
            @Override
            public int read(ByteBuffer into) throws IOException {
                int count = channel.read(into);
                advance(Math.max(count, 0));
                return count;
            }

            @Override
            public boolean isOpen() {
                return channel.isOpen();
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        };
    }

    @Override
    public synchronized void close() {
        if (shown && moved > 0 && closed.getCount() > 0) {
            draw();
        }
        console.keepStatus();
        closed.countDown();
    }

    private void tick() {
        try {
            while (!closed.await(terminal ? 250 : 5000, TimeUnit.MILLISECONDS)) {
                synchronized (this) {
                    // Until there is something to show, the terminal may be wanted for ssh's questions.
                    if (moved > 0 && closed.getCount() > 0) {
                        draw();
                    }
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void draw() {
        long now = System.nanoTime();
        samples.add(new Sample(now, moved));
        while (samples.size() > 2 && now - samples.getFirst().nanos() > RATE_SPAN.toNanos()) {
            samples.removeFirst();
        }
        Sample oldest = samples.getFirst();
        long rate = (long) ((moved - oldest.moved()) * 1e9 / Math.max(1, now - oldest.nanos()));
        String figures = render(done, total, rate) + "  ";
        String text = (figures + endOf(label, LINE_WIDTH - figures.length())).stripTrailing();
        if (terminal) {
            console.showStatus(text);
        } else {
            console.printErrorLine(text);
        }
    }

    /** Names of snapshots differ at their ends. */
    private static String endOf(String name, int room) {
        int excess = name.codePointCount(0, name.length()) - room;
        return excess <= 0 ? name : room <= 3 ? "" : "..." + name.substring(name.offsetByCodePoints(0, excess + 3));
    }

    static String render(long done, long total, long rate) {
        String speed = ByteSizes.format(rate) + "/s";
        if (total == 0) {
            return ByteSizes.format(done) + "  " + speed;
        }
        double part = Math.min(1, (double) done / total);
        int filled = (int) (part * BAR_WIDTH);
        long left = rate == 0 ? -1 : Math.ceilDiv(Math.max(0, total - done), rate);
        return String.format(
                Locale.ROOT,
                "%3d%% [%s%s] %s of %s  %s  %s left",
                (int) (part * 100),
                "=".repeat(filled),
                " ".repeat(BAR_WIDTH - filled),
                ByteSizes.format(done),
                ByteSizes.format(total),
                speed,
                left < 0 ? "?" : String.format(Locale.ROOT, "%d:%02d:%02d", left / 3600, left / 60 % 60, left % 60));
    }
}
