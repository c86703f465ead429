package io.jbtrfs.replication;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.transport.Endpoint;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.SendRequest;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers the planner's questions by asking the endpoints. */
record EndpointOracle(Endpoint source, Endpoint target) implements ParentChooser.Oracle {
    @Override
    public boolean diverged(Pair pair) throws IOException {
        return changedAfterCopy(source, pair.source(), pair.target())
                || changedAfterCopy(target, pair.target(), pair.source());
    }

    /** A ctransid that differs from the stream's is only a hint: deduplication and copies of copies cause that too. */
    private static boolean changedAfterCopy(Endpoint holder, Listed original, Listed copy) throws IOException {
        Subvolume.Receipt receipt = copy.subvolume().receipt();
        return original.subvolume().receipt() == null
                && receipt != null
                && receipt.stransid() != original.subvolume().ctransid()
                && holder.editedSince(original.path(), receipt.rtime());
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
