package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StoredTokens;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot to send.
 *
 * @param name its name on the target
 * @param resume the partial transfer to continue
 * @param fullReason why there is no parent
 * @param restartReason why a partial transfer of it cannot be continued
 * @param estimate set in a plan with sizes
 * @param follows where it starts a new chain in an archive, the stream UUID of an earlier snapshot of the same source there
 */
public record PlannedTransfer(
        ListedSubvolume snapshot,
        Name name,
        @Nullable ListedSubvolume parent,
        List<ListedSubvolume> cloneSources,
        @Nullable PartialTransfer resume,
        @Nullable String fullReason,
        @Nullable String restartReason,
        @Nullable Estimate estimate,
        @Nullable UUID follows) {

    /** The size of what is still to send, or 0 in a plan without sizes. */
    public long estimatedBytes() {
        return estimate == null ? 0 : estimate.bytes();
    }

    /** How much of the stream earlier attempts delivered, or 0 before the sender has been asked. */
    public long resumedAt() {
        return estimate == null ? 0 : estimate.resumedAt();
    }

    /** The subvolumes that it leaves out, or none before the sender has been asked. */
    public List<BytePath> nested() {
        return estimate == null ? List.of() : estimate.nested();
    }

    SendRequest request(boolean fileFlags) {
        return new SendRequest(
                snapshot.path(),
                parent == null ? null : parent.path(),
                cloneSources.stream().map(ListedSubvolume::path).toList(),
                name,
                fileFlags,
                resume == null ? null : StoredTokens.sendersToken(resume));
    }

    /** This step from its beginning, without the partial transfer. */
    PlannedTransfer restarted(String reason) {
        return new PlannedTransfer(snapshot, name, parent, cloneSources, null, fullReason, reason, null, follows);
    }

    /** This step as the sender sees it, which may have found that the partial transfer does not fit. */
    PlannedTransfer with(Estimate sized) {
        String reason = sized.restartReason();
        return new PlannedTransfer(
                snapshot,
                name,
                parent,
                cloneSources,
                resume,
                fullReason,
                reason == null ? restartReason : reason,
                sized,
                follows);
    }
}
