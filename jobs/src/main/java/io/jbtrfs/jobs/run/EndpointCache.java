package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.model.OccupiedException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the endpoints of one run open, so that its steps share one connection to each location. It keeps no listing:
 * while another job transfers, a disk can be swapped or a snapshot edited, so each step lists what it decides on.
 */
final class EndpointCache {
    private record Address(Location location, ConnectOptions options) {}

    /** Each open link costs its server a process or one of its connections. */
    static final int MAX_LINKS = 8;

    private final EndpointOpener opener;
    private final Map<Address, Cached> entries = new HashMap<>();

    EndpointCache(EndpointOpener opener) {
        this.opener = opener;
    }

    /** Nothing is opened until it is used. */
    Cached get(Location location, ConnectOptions options) {
        return entries.computeIfAbsent(new Address(location, options), Cached::new);
    }

    void closeAll() {
        entries.values().forEach(Cached::close);
    }

    private long openLinks() {
        return entries.values().stream()
                .filter(entry ->
                        entry.open != null && entry.address.location().traits().hasLink())
                .count();
    }

    /** One location, with its endpoint while that is open. */
    final class Cached {
        private final Address address;
        private @Nullable Endpoint open;

        private Cached(Address address) {
            this.address = address;
        }

        /** Ask again after any look or command, since those may close it. */
        Endpoint endpoint() throws IOException {
            if (open == null) {
                open = opener.open(address.location(), address.options());
            }
            return open;
        }

        /** What the directory holds now. */
        Listing look() throws IOException {
            if (open == null && openLinks() >= MAX_LINKS) {
                closeAll();
            }
            boolean linksWereWaiting = openLinks() > 0;
            try {
                return list();
            } catch (LinkLostException | OccupiedException e) {
                // A link may have died while it waited, or our own links may be what fills the server.
                if (!linksWereWaiting) {
                    throw e;
                }
                closeAll();
                return list();
            }
        }

        void close() {
            Endpoint closing = open;
            open = null;
            try {
                if (closing != null) {
                    closing.close();
                }
            } catch (IOException _) {
                // Every operation on it has ended and told its own result.
            }
        }

        private Listing list() throws IOException {
            try {
                return endpoint().list().requireDirectory(address.location());
            } catch (IOException e) {
                close();
                throw e;
            }
        }
    }
}
