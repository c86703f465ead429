package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.send.SendOptions;
import io.jbtrfs.send.SendPlan;
import io.jbtrfs.send.SendPosition;
import io.jbtrfs.send.StreamSink;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A send that is planned and not yet begun.
 *
 * @param token what the stream's tokens are made from
 * @param from where it resumes
 */
record PreparedSend(
        SendPlan plan,
        ResumeToken token,
        @Nullable SendPosition from,
        @Nullable String restartReason) {
    private static final int STREAM_VERSION = 2;

    static PreparedSend of(OpenLocation place, SendRequest request) throws IOException {
        // The kernel's clock for ctimes lags by up to a tick.
        Instant now = Instant.now().minusMillis(10);
        Snapshot snapshot = place.open(request.snapshot());
        Snapshot parent = request.parent() == null ? null : place.open(request.parent());
        List<Snapshot> cloneSources = new ArrayList<>();
        for (BytePath path : request.cloneSources()) {
            cloneSources.add(place.open(path));
        }
        SendPlan plan = SendPlan.of(
                snapshot,
                parent,
                cloneSources,
                new SendOptions(STREAM_VERSION, snapshot.canReadStored(), false, request.name()));
        ResumeToken fresh = new ResumeToken(
                SendPlan.POSITION_VERSION,
                request.fileFlags(),
                place.id(),
                bound(snapshot),
                parent == null ? null : bound(parent),
                new Timestamp(now.getEpochSecond(), now.getNano()),
                0,
                0,
                0,
                0);
        if (request.resume() == null) {
            return new PreparedSend(plan, fresh, null, null);
        }
        ResumeToken offered = ResumeToken.decode(request.resume()).orElse(null);
        if (offered == null || offered.positionVersion() != fresh.positionVersion()) {
            return new PreparedSend(plan, fresh, null, "its checkpoint is from another version of jbtrfs");
        }
        SendPosition from = new SendPosition(offered.step(), offered.inode(), offered.offset());
        String misfit = misfit(offered, fresh, snapshot, parent);
        if (misfit == null && !plan.accepts(from)) {
            misfit = "its checkpoint names no position in this stream";
        }
        return misfit == null
                ? new PreparedSend(plan, offered, from, null)
                : new PreparedSend(plan, fresh, null, misfit);
    }

    private static ResumeToken.Bound bound(Snapshot snapshot) {
        return new ResumeToken.Bound(
                snapshot.subvolume().uuid(), snapshot.subvolume().ctransid());
    }

    private static @Nullable String misfit(
            ResumeToken offered, ResumeToken fresh, Snapshot snapshot, @Nullable Snapshot parent) throws IOException {
        if (offered.fileFlags() != fresh.fileFlags()) {
            return "it was begun " + (offered.fileFlags() ? "with" : "without") + " file flags";
        }
        ResumeToken.Bound offeredParent = offered.parent();
        if (parent == null || offeredParent == null) {
            if (parent != null || offeredParent != null) {
                return "it was begun with another parent";
            }
        } else {
            String fault = misfit("its parent", offeredParent, parent, offered.began());
            if (fault != null) {
                return fault;
            }
        }
        return misfit("the snapshot", offered.snapshot(), snapshot, offered.began());
    }

    private static @Nullable String misfit(String role, ResumeToken.Bound bound, Snapshot snapshot, Timestamp began)
            throws IOException {
        if (!bound.uuid().equals(snapshot.subvolume().uuid())) {
            return "it was begun from another copy of " + role;
        }
        return snapshot.wasEditedAfter(new Edits.Moment(bound.ctransid(), began))
                ? role + " has been changed since it was begun"
                : null;
    }

    Estimate start() throws IOException {
        return new Estimate(0, token.streamBytes(), plan.nestedSubvolumes(), restartReason);
    }

    Estimate estimate() throws IOException {
        long left = Math.max(0, plan.estimateBytes() - token.streamBytes());
        return new Estimate(left, token.streamBytes(), plan.nestedSubvolumes(), restartReason);
    }

    void writeTo(StreamSink sink) throws IOException {
        if (from == null) {
            plan.writeTo(sink);
        } else {
            plan.resumeTo(sink, from);
        }
    }
}
