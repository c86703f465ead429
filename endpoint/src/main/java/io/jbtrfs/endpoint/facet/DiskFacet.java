package io.jbtrfs.endpoint.facet;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Checks and measures the btrfs that an endpoint is on. */
public interface DiskFacet {
    /** Empty for a directory that an image does not have yet. */
    Optional<DiskHealth> health() throws IOException;

    /** Scrubs the whole disk, or goes on with an unfinished scrub. It asks every second or so whether to give up. */
    CompletedScrub scrub(BooleanSupplier giveUp) throws IOException;

    /** By subvolume id, the bytes that deleting only that one would free. A mounted filesystem needs quotas. */
    Map<Long, Long> exclusiveSizes() throws IOException;
}
