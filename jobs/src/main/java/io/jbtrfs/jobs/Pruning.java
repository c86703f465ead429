package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Retention;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Retention on a directory: what needs a listing to decide, and the deleting. */
public final class Pruning {
    /** Hears of each subvolume, those that go only once they are gone. */
    public interface Listener {
        void judged(Verdict verdict) throws IOException;

        /** The others are still tried. */
        void failed(IOException cause) throws IOException;
    }

    private Pruning() {}

    /** Refuses a location that is one snapshot. */
    public static Listing listDirectory(Endpoint endpoint) throws IOException {
        Listing listing = endpoint.list();
        if (listing.kind() == Listing.Kind.SNAPSHOT) {
            throw new IOException("'" + endpoint.location() + "' is one snapshot; name the directory that holds it");
        }
        return listing;
    }

    /** Also refuses a directory that an image does not have yet. */
    public static Listing listExistingDirectory(Endpoint endpoint) throws IOException {
        Listing listing = listDirectory(endpoint);
        if (listing.kind() == Listing.Kind.ABSENT) {
            throw new MissingLocationException("'" + endpoint.location() + "' does not exist");
        }
        return listing;
    }

    /** The subvolumes that retention looks at. Snapper prunes its own, and broken chains are left to their owner. */
    public static List<Subvolume> subvolumes(List<ListedSubvolume> listed) {
        return listed.stream()
                .filter(one -> one.number().isEmpty() && !ChainPruning.isBroken(one))
                .map(ListedSubvolume::subvolume)
                .toList();
    }

    /** The policy's verdicts on a directory, with the parents of its partial transfers and edited replicas spared. */
    public static List<Verdict> judge(
            Listing listing, Policy policy, ZonedDateTime now, @Nullable Instant doubtedSince) {
        Map<UUID, String> spared = new HashMap<>();
        for (ListedSubvolume listed : listing.subvolumes()) {
            UUID uuid = TargetRecord.uuid(listed);
            if (listed.edited()) {
                spared.put(listed.subvolume().uuid(), "changed after it was received");
            } else if (listing.partialTransfers().stream()
                    .anyMatch(partial -> uuid.equals(partial.identity().parentUuid()))) {
                spared.put(listed.subvolume().uuid(), "a partial transfer needs it");
            }
        }
        return new Retention(policy, now)
                .judge(subvolumes(listing.subvolumes()), doubtedSince).stream()
                        .map(verdict ->
                                verdict.orKept(spared.get(verdict.snapshot().uuid())))
                        .toList();
    }

    public static void carryOut(
            Endpoint endpoint, Listing listing, List<Verdict> verdicts, boolean dryRun, Listener listener)
            throws IOException {
        for (Verdict verdict : ChainPruning.respectingChains(listing, verdicts)) {
            if (!verdict.stays() && !dryRun) {
                try {
                    endpoint.delete(BytePath.of(verdict.snapshot().name()));
                } catch (LinkLostException | UnavailableException | RefusedException | OccupiedException hopeless) {
                    throw hopeless;
                } catch (IOException e) {
                    listener.failed(e);
                    continue;
                }
            }
            listener.judged(verdict);
        }
    }
}
