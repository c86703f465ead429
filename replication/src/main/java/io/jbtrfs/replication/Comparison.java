package io.jbtrfs.replication;

import java.util.List;

/**
 * The result of comparing two snapshots.
 *
 * @param paths how many the source has
 * @param differences by path, and at most {@link Verifier#MAX_LISTED} of the {@code differenceCount} that there are
 */
public record Comparison(Pair pair, long paths, long differenceCount, List<Difference> differences) {
    public boolean isEqual() {
        return differenceCount == 0;
    }
}
