package io.jbtrfs.transport.server;

import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.FileType;
import io.jbtrfs.settings.TextFile;
import io.jbtrfs.transport.protocol.WireFailures;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Reads the clients file again whenever it changes, so that a key can be added or revoked without stopping other clients' transfers. */
final class KnownClients {
    private static final Duration INTERVAL = Duration.ofMillis(400);

    private final TlsServer.Settings settings;
    private final Consumer<String> log;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile ClientsFile current;
    private String text;
    private String lastSeen;
    private String lastFault = "";

    KnownClients(TlsServer.Settings settings, Consumer<String> log) throws IOException {
        this.settings = settings;
        this.log = log;
        this.text = TextFile.read(settings.clients());
        this.lastSeen = text;
        this.current = ClientsFile.parse(text, settings.clients(), settings.root(), settings.ceiling());
    }

    ClientsFile current() {
        return current;
    }

    void startWatching(Runnable onChange) throws IOException {
        logDoubts();
        // A pipe can be read only once.
        if (Stat.of(settings.clients()).type() == FileType.REGULAR) {
            Thread.ofPlatform().daemon().name("clients file").start(() -> watch(onChange));
        }
    }

    void stopWatching() {
        stopped.countDown();
    }

    private void logDoubts() {
        current.doubts().forEach(doubt -> log.accept("WARNING: '" + settings.clients() + "': " + doubt));
    }

    private void watch(Runnable onChange) {
        try {
            while (!stopped.await(INTERVAL.toMillis(), TimeUnit.MILLISECONDS)) {
                reload(onChange);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void reload(Runnable onChange) {
        try {
            String now = TextFile.read(settings.clients());
            // A file that is caught half written must not throw clients out.
            boolean settled = now.equals(lastSeen);
            lastSeen = now;
            if (settled && !now.equals(text)) {
                current = ClientsFile.parse(now, settings.clients(), settings.root(), settings.ceiling());
                text = now;
                log.accept("read '" + settings.clients() + "' again");
                logDoubts();
                onChange.run();
            }
            lastFault = "";
        } catch (IOException e) {
            String fault = WireFailures.words(e);
            if (!fault.equals(lastFault)) {
                log.accept(fault + "; keeping the clients known before");
            }
            lastFault = fault;
        }
    }
}
