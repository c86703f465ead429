package io.jbtrfs.replication;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.transport.Endpoint;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.SendRequest;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers the planner's questions by asking the endpoints. */
record EndpointOracle(Endpoint source, Endpoint target) implements ParentChooser.Oracle {
    /** A copy's time of arrival is by another clock, and may be long after it was sent. So here any edit counts. */
    @Override
    public boolean mayDiffer(Pair pair) throws IOException {
        return editedAfter(pair, (taken, _) -> taken);
    }

    @Override
    public boolean differs(Pair pair) throws IOException {
        return editedAfter(pair, (taken, arrived) -> taken.compareTo(arrived) > 0 ? taken : arrived);
    }

    /** Picks a time, given those at which the original was taken and its copy arrived. */
    private interface Moment {
        Timestamp of(Timestamp taken, Timestamp arrived);
    }

    private boolean editedAfter(Pair pair, Moment moment) throws IOException {
        return editedAfter(source, pair.source(), pair.target(), moment)
                || editedAfter(target, pair.target(), pair.source(), moment);
    }

    /** A ctransid that differs from the stream's is only a hint: deduplication and copies of copies cause that too. */
    private static boolean editedAfter(Endpoint holder, Listed original, Listed copy, Moment moment)
            throws IOException {
        Subvolume.Receipt receipt = copy.subvolume().receipt();
        return original.subvolume().receipt() == null
                && receipt != null
                && receipt.stransid() != original.subvolume().ctransid()
                && holder.editedSince(
                        original.path(), moment.of(original.subvolume().otime(), receipt.rtime()));
    }

    @Override
    public boolean helps(Listed snapshot, Listed parent) throws IOException {
        return size(snapshot, parent.path()) < size(snapshot, null) / 4 * 3;
    }

    private long size(Listed snapshot, @Nullable BytePath parent) throws IOException {
        return source.estimate(new SendRequest(snapshot.path(), parent, List.of(), snapshot.name(), true, null))
                .bytes();
    }
}
