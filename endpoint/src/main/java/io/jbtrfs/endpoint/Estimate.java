package io.jbtrfs.endpoint;

import io.jbtrfs.model.BytePath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a sender knows before it reads any data.
 *
 * @param bytes the size of the stream still to send; 0 from {@link OutgoingStream}, which does not work it out
 * @param resumedAt how many bytes of the stream earlier attempts delivered
 * @param nested the subvolumes that the snapshot leaves out
 * @param restartReason why the token that was offered does not fit, so that the stream starts from its beginning
 */
public record Estimate(
        long bytes,
        long resumedAt,
        List<BytePath> nested,
        @Nullable String restartReason) {}
