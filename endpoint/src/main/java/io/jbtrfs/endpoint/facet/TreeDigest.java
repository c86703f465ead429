package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.Bytes;
import java.util.List;

/** A snapshot's paths, spread over {@link #BUCKETS} buckets by their hash, and one digest for each bucket. */
public record TreeDigest(List<Bucket> buckets) {
    public static final int BUCKETS = 1024;

    public record Bucket(long paths, Bytes sum) {}

    public long paths() {
        return buckets.stream().mapToLong(Bucket::paths).sum();
    }
}
