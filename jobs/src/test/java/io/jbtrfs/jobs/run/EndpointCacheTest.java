package io.jbtrfs.jobs.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.MemoryDirectory;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.OccupiedException;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Tests when a connection is used again, and when it is not. */
class EndpointCacheTest {
    private final MemoryJobs world = new MemoryJobs(Path.of("/unused"));
    private final MemoryDirectory nas = world.at("/nas");

    private final EndpointCache cache = new EndpointCache(world);

    @Test
    void aConnectionServesAgainButAListingDoesNot() throws IOException {
        look(cache, "/nas");
        nas.snapshot("new", MemoryJobs.HOME);

        assertThat(look(cache, "/nas").subvolumes()).hasSize(1);
        assertThat(nas.opened).isEqualTo(1);
    }

    @Test
    void aLocationThatWasAwayIsTriedAgain() throws IOException {
        nas.fault = MemoryDirectory.Fault.AWAY;
        assertThatThrownBy(() -> look(cache, "/nas")).isInstanceOf(UnreachableException.class);

        nas.fault = MemoryDirectory.Fault.NONE;

        assertThat(look(cache, "/nas")).isEqualTo(nas.listing());
    }

    @Test
    void onlySoManyLinksWait() throws IOException {
        for (int i = 0; i < 3 * EndpointCache.MAX_LINKS; i++) {
            look(cache, "/" + i);
            assertThat(open()).isBetween(1L, (long) EndpointCache.MAX_LINKS);
        }
    }

    @Test
    void aWaitingLinkGivesWayWhenTheServerIsFull() throws IOException {
        EndpointOpener oneAtATime = (location, options) -> {
            if (open() > 0) {
                throw new OccupiedException("the server has its limit of 1 connections");
            }
            return world.open(location, options);
        };
        EndpointCache limited = new EndpointCache(oneAtATime);
        look(limited, "/usb");

        assertThat(look(limited, "/nas")).isEqualTo(nas.listing());
    }

    private long open() {
        return world.endpoints.stream().filter(endpoint -> !endpoint.isClosed()).count();
    }

    private static Listing look(EndpointCache in, String path) throws IOException {
        try (EndpointCache.Lease lease = in.borrow(
                new Location.Ssh(null, "nas", null, HostPath.of(path)), ConnectOptions.DEFAULT, RetryListener.NONE)) {
            return lease.look();
        }
    }
}
