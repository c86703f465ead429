package io.jbtrfs.it.replicate;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** A TCP relay on loopback that counts what it carries, and can do something once at a given count. */
final class Relay implements Closeable {
    interface Action {
        void run() throws IOException;
    }

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicLong carried = new AtomicLong();
    private final AtomicReference<Action> pending = new AtomicReference<>();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final int serverPort;
    private volatile long trigger;
    private volatile boolean frozen;

    Relay(int serverPort) throws IOException {
        this.serverPort = serverPort;
        Thread.ofPlatform().daemon().start(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Both directions together. */
    long carried() {
        return carried.get();
    }

    void at(long bytes, Action action) {
        trigger = bytes;
        pending.set(action);
    }

    boolean hasActed() {
        return pending.get() == null;
    }

    /** Resets the connections, and loses what is on its way. */
    void cut() throws IOException {
        for (Socket socket : List.copyOf(sockets)) {
            sockets.remove(socket);
            try (socket) {
                socket.setSoLinger(true, 0);
            } catch (java.net.SocketException _) {
                // It was closed already.
            }
        }
    }

    /** Carries nothing more, and closes nothing. */
    void freeze() {
        frozen = true;
    }

    private void accept() {
        try {
            while (true) {
                join(listener.accept());
            }
        } catch (IOException _) {
            // The relay was closed.
        }
    }

    private void join(Socket client) throws IOException {
        try {
            Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
            sockets.addAll(List.of(client, server));
            Thread.ofPlatform().daemon().start(() -> pump(client, server));
            Thread.ofPlatform().daemon().start(() -> pump(server, client));
        } catch (IOException _) {
            client.close();
        }
    }

    private void pump(Socket from, Socket to) {
        byte[] piece = new byte[64 * 1024];
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(piece)) >= 0; ) {
                Action action = carried.addAndGet(count) >= trigger ? pending.getAndSet(null) : null;
                if (action != null) {
                    action.run();
                }
                if (frozen) {
                    closed.await();
                }
                to.getOutputStream().write(piece, 0, count);
            }
        } catch (IOException | InterruptedException _) {
            // Either end has gone, and so the other goes too.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
        closed.countDown();
    }
}
