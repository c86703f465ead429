package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.model.OccupiedException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps the endpoints of one run open, so that its steps share a connection and a listing for each location. */
final class EndpointCache {
    private record Address(Location location, ConnectOptions options) {}

    /** Each open link costs its server a process or one of its connections. */
    static final int MAX_LINKS = 8;

    /** Others write to these directories too, and disks get unplugged, so an older listing is not planned from. */
    static final Duration MAX_AGE = Duration.ofMinutes(1);

    private final EndpointOpener opener;
    private final LongSupplier nanoTime;
    private final Map<Address, Cached> entries = new HashMap<>();

    EndpointCache(EndpointOpener opener, LongSupplier nanoTime) {
        this.opener = opener;
        this.nanoTime = nanoTime;
    }

    /** Nothing is opened until it is used. */
    Cached get(Location location, ConnectOptions options) {
        return entries.computeIfAbsent(new Address(location, options), Cached::new);
    }

    /** The present moment, for {@link Cached#lookSince}. */
    long now() {
        return nanoTime.getAsLong();
    }

    void closeAll() {
        entries.values().forEach(Cached::close);
    }

    private long openLinks() {
        return entries.values().stream()
                .filter(entry ->
                        entry.open != null && entry.key.location().traits().hasLink())
                .count();
    }

    /** One location, with its endpoint while that is open, and its last listing. */
    final class Cached {
        private final Address key;
        private @Nullable Endpoint open;
        private @Nullable Listing last;
        private long listedAt;
        private boolean current;

        private Cached(Address key) {
            this.key = key;
        }

        /** Ask again after any look or command, since those may close it. */
        Endpoint endpoint() throws IOException {
            if (open == null) {
                open = opener.open(key.location(), key.options());
            }
            return open;
        }

        /** What the directory holds. It is listed only if the last listing is old or outdated. */
        Listing look() throws IOException {
            return lookSince(now() - MAX_AGE.toNanos());
        }

        /** The same, from a listing that was begun after a given moment. */
        Listing lookSince(long moment) throws IOException {
            if (last != null && current && listedAt - moment > 0) {
                return last;
            }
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

        /** The last listing, however old. */
        Optional<Listing> lastSeen() {
            return Optional.ofNullable(last);
        }

        /** To be called before the run changes the directory. It covers every location that leads there. */
        void outdate() {
            for (Cached other : entries.values()) {
                if (last != null
                        && other.last != null
                        && other.last.directoryId().equals(last.directoryId())) {
                    other.current = false;
                }
            }
        }

        /** Applies to the last listing a change whose result the run knows, which saves listing again. */
        void amend(UnaryOperator<Listing> change) {
            last = change.apply(Objects.requireNonNull(last));
            current = open != null;
        }

        void close() {
            Endpoint closing = open;
            open = null;
            current = false;
            try {
                if (closing != null) {
                    closing.close();
                }
            } catch (IOException _) {
                // Every operation on it has ended and told its own result.
            }
        }

        private Listing list() throws IOException {
            current = false;
            try {
                listedAt = now();
                last = endpoint().list().requireDirectory(key.location());
            } catch (IOException e) {
                close();
                throw e;
            }
            current = true;
            return last;
        }
    }
}
