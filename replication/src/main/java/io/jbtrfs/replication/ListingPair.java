package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Listing;

/** What the source and the target hold. A plan is made from these two listings. */
public record ListingPair(Listing source, Listing target) {}
