package io.jbtrfs.send;

import io.jbtrfs.model.Name;
import org.jspecify.annotations.Nullable;

/**
 * How a stream is made.
 *
 * @param protocol the stream version, 1 or 2
 * @param compressedData whether compressed extents travel as they are stored, which needs version 2
 * @param noData whether the stream only says where data changed
 * @param name what the replica is called, if not like the snapshot
 */
public record SendOptions(
        int protocol,
        boolean compressedData,
        boolean noData,
        @Nullable Name name) {
    public static final int HIGHEST_PROTOCOL = 2;

    public SendOptions {
        if (protocol < 1 || protocol > HIGHEST_PROTOCOL || (compressedData && protocol < 2)) {
            throw new IllegalArgumentException(
                    "no such stream: version " + protocol + ", compressed data " + compressedData);
        }
    }
}
