package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.model.OccupiedException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the endpoints of one run open between its steps, so that they share one connection to each location. It keeps no
 * listing: while another job transfers, a disk can be swapped or a snapshot edited, so each step lists what it decides on.
 * Any thread may borrow an endpoint, and has it to itself until it gives it back.
 */
final class EndpointCache implements AutoCloseable {
    private record Address(Location location, ConnectOptions options) {}

    /** Each open link costs its server a process or one of its connections. */
    static final int MAX_LINKS = 8;

    private final EndpointOpener opener;
    private final Map<Address, Endpoint> idle = new HashMap<>();
    private boolean closed;

    EndpointCache(EndpointOpener opener) {
        this.opener = opener;
    }

    /** Nothing is opened until it is used. */
    Lease borrow(Location location, ConnectOptions options, RetryListener retries) {
        return new Lease(new Address(location, options), retries);
    }

    void closeIdle() {
        List<Endpoint> closing;
        synchronized (this) {
            closing = List.copyOf(idle.values());
            idle.clear();
        }
        closing.forEach(EndpointCache::closeQuietly);
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        closeIdle();
    }

    private synchronized long idleLinks() {
        return idle.keySet().stream()
                .filter(address -> address.location().traits().hasLink())
                .count();
    }

    private synchronized @Nullable Endpoint take(Address address) {
        return idle.remove(address);
    }

    private synchronized boolean keep(Address address, Endpoint endpoint) {
        return !closed && idle.putIfAbsent(address, endpoint) == null;
    }

    private static void closeQuietly(@Nullable Endpoint endpoint) {
        try {
            if (endpoint != null) {
                endpoint.close();
            }
        } catch (IOException _) {
            // Every operation on it has ended and told its own result.
        }
    }

    /** The use of one location by one thread. Closing it leaves the connection open for the next. */
    final class Lease implements AutoCloseable {
        private final Address address;
        private final RetryListener retries;
        private @Nullable Endpoint open;

        private Lease(Address address, RetryListener retries) {
            this.address = address;
            this.retries = retries;
        }

        /** Ask again after any look, since that may connect anew. */
        Endpoint endpoint() throws IOException {
            if (open == null) {
                Endpoint waiting = take(address);
                if (waiting == null && idleLinks() >= MAX_LINKS) {
                    closeIdle();
                }
                open = waiting != null ? waiting : opener.open(address.location(), address.options());
                open.reportRetriesTo(retries);
            }
            return open;
        }

        /** What the directory holds now. */
        Listing look() throws IOException {
            boolean linksWereWaiting =
                    idleLinks() > 0 || (open != null && open.traits().hasLink());
            try {
                return list();
            } catch (LinkLostException | OccupiedException e) {
                // A link may have died while it waited, or our own links may be what fills the server.
                if (!linksWereWaiting
                        || !address.location().traits().hasLink()
                        || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                closeIdle();
                return list();
            }
        }

        /** Ends the connection, also one that an earlier step has left open. */
        void disconnect() {
            closeQuietly(open == null ? take(address) : open);
            open = null;
        }

        @Override
        public void close() {
            if (open != null && !keep(address, open)) {
                closeQuietly(open);
            }
            open = null;
        }

        private Listing list() throws IOException {
            try {
                return endpoint().list().requireDirectory(address.location());
            } catch (IOException e) {
                disconnect();
                throw e;
            }
        }
    }
}
