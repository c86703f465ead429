package io.jbtrfs.transport;

import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A stream to expect. One with another name or UUID is refused.
 *
 * @param resume the partial transfer that the stream continues
 */
public record ReceiveRequest(
        Name name, UUID uuid, boolean fileFlags, @Nullable PartialTransfer resume) {}
