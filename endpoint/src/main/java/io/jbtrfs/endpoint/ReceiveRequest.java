package io.jbtrfs.endpoint;

import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A stream to expect. One with another name or UUID is refused.
 *
 * @param exclusions what to leave out, which the endpoint must {@linkplain Endpoint#requireSupportFor support}
 * @param resume the partial transfer that the stream continues
 * @param plannedBytes about how long the stream is, or 0; a bucket sizes its parts by it
 * @param created when the snapshot was, which an archive records and the stream does not tell
 * @param follows for a stream that starts a new chain in an archive, the snapshot there whose history it continues
 */
public record ReceiveRequest(
        Name name,
        UUID uuid,
        boolean fileFlags,
        Exclusions exclusions,
        @Nullable PartialTransfer resume,
        long plannedBytes,
        @Nullable Instant created,
        @Nullable UUID follows) {
    public ReceiveRequest(Name name, UUID uuid, boolean fileFlags, @Nullable PartialTransfer resume) {
        this(name, uuid, fileFlags, Exclusions.NONE, resume, 0, null, null);
    }
}
