package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Listing;
import java.io.IOException;

/** What the source and the target hold. A plan is made from these two listings. */
public record ListingPair(Listing source, Listing target) {
    /** A caller's own test of the listings, which ends a replication by throwing. */
    public interface Check {
        void accept(ListingPair listings) throws IOException;
    }
}
