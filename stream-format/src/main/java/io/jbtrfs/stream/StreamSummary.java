package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a stream holds for one subvolume.
 *
 * @param version the stream format's version
 * @param parent the snapshot that an incremental stream builds on
 * @param cloneSources the further snapshots that a receiver needs, in order of first use
 */
public record StreamSummary(
        int version,
        Bytes name,
        UUID uuid,
        long transid,
        @Nullable Parent parent,
        List<UUID> cloneSources,
        Totals totals) {
    public record Parent(UUID uuid, long transid) {}

    /**
     * Counts for one subvolume. Those in bytes stop at {@link Long#MAX_VALUE}.
     *
     * @param streamBytes its share of the input; the shares of all subvolumes add up to the input's size
     * @param writtenBytes file data that comes plain
     * @param decodedBytes file data that comes compressed
     * @param encodedBytes the size of that data in the stream
     * @param omittedBytes file data that {@code --no-data} left out; with any, the stream is no backup
     */
    public record Totals(
            long commands,
            long streamBytes,
            long writtenBytes,
            long decodedBytes,
            long encodedBytes,
            long clonedBytes,
            long omittedBytes) {}
}
