package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Answers the planner's questions by asking the endpoints. */
final class EndpointOracle implements ParentChooser.Oracle {
    private final Endpoint source;
    private final Endpoint target;
    private final DigestScope scope;
    private final Estimator sizes;
    private final Map<Pair, Boolean> provedEqual = new HashMap<>();

    EndpointOracle(Endpoint source, Endpoint target, DigestScope scope, Estimator sizes) {
        this.source = source;
        this.target = target;
        this.scope = scope;
        this.sizes = sizes;
    }

    /** The transid of a copy of a copy is another filesystem's, and may hide an edit. So here any edit counts. */
    @Override
    public boolean mayDiffer(Pair pair) throws IOException {
        return editedAfter(pair, (original, _) -> whenTaken(original));
    }

    @Override
    public boolean differs(Pair pair) throws IOException {
        return editedAfter(pair, EndpointOracle::whenSent);
    }

    private static Edits.Moment whenTaken(Subvolume original) {
        return new Edits.Moment(original.otransid(), original.otime());
    }

    private static Edits.Moment whenSent(Subvolume original, Subvolume.Receipt copy) {
        return copy.stransid() > original.otransid() && copy.stransid() < original.ctransid()
                ? new Edits.Moment(copy.stransid(), Collections.max(List.of(original.otime(), copy.rtime())))
                : whenTaken(original);
    }

    private boolean editedAfter(Pair pair, BiFunction<Subvolume, Subvolume.Receipt, Edits.Moment> moment)
            throws IOException {
        return (editedAfter(source, pair.source(), pair.target(), moment)
                        || editedAfter(target, pair.target(), pair.source(), moment))
                && !isProvedEqual(pair);
    }

    /** A ctransid that differs from the stream's is only a hint: deduplication and copies of copies cause that too. */
    private static boolean editedAfter(
            Endpoint holder,
            ListedSubvolume original,
            ListedSubvolume copy,
            BiFunction<Subvolume, Subvolume.Receipt, Edits.Moment> moment)
            throws IOException {
        Subvolume.Receipt receipt = copy.subvolume().receipt();
        Optional<SnapshotFacet> snapshots = holder.snapshots();
        return snapshots.isPresent()
                && original.subvolume().receipt() == null
                && receipt != null
                && receipt.stransid() != original.subvolume().ctransid()
                && snapshots.get().editedSince(original.path(), moment.apply(original.subvolume(), receipt));
    }

    /** The edit may have come before the copy was made. Where both sides can be read, their contents settle that. */
    private boolean isProvedEqual(Pair pair) throws IOException {
        if (!provedEqual.containsKey(pair) && hasDigests(source) && hasDigests(target)) {
            provedEqual.put(pair, new Verifier(source, target, scope).isSame(pair));
        }
        return provedEqual.getOrDefault(pair, false);
    }

    private static boolean hasDigests(Endpoint side) throws IOException {
        return side.digests().isPresent() && side.access().mayRead();
    }

    @Override
    public boolean helps(ListedSubvolume snapshot, ListedSubvolume parent) throws IOException {
        return size(snapshot, parent.path()) < size(snapshot, null) / 4 * 3;
    }

    private long size(ListedSubvolume snapshot, @Nullable BytePath parent) throws IOException {
        return sizes.estimate(new SendRequest(snapshot.path(), parent, List.of(), snapshot.name(), true, null))
                .bytes();
    }
}
