package io.jbtrfs.receive;

import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Finds the snapshots that a stream names as its parent and clone sources. */
final class SourceLookup {
    private final Volume volume;
    private final Map<UUID, Subvolume> found = new HashMap<>();

    SourceLookup(Volume volume) {
        this.volume = volume;
    }

    Subvolume parent(UUID uuid, long transid) throws IOException {
        return find(uuid, transid, "parent", "-p");
    }

    Subvolume cloneSource(UUID uuid, long transid) throws IOException {
        return find(uuid, transid, "clone source", "-c");
    }

    private static boolean wasSentAt(Subvolume replica, long transid) {
        Subvolume.Receipt receipt = replica.receipt();
        return receipt != null && receipt.stransid() == transid;
    }

    private Subvolume find(UUID uuid, long transid, String role, String option) throws IOException {
        Subvolume known = found.get(uuid);
        if (known != null) {
            return known;
        }
        String refusal = null;
        // Stock sends all snapshots of an edited replica under one UUID, and only the transid tells those apart.
        // It can be no more than a preference, because it changes along a chain of hosts.
        List<Subvolume> matches = new ArrayList<>(volume.find(uuid));
        matches.sort(Comparator.comparing(match -> !wasSentAt(match, transid)));
        for (Subvolume match : matches) {
            boolean isOriginal = match.uuid().equals(uuid) && volume.isOriginalDespiteReceipt(match);
            if (match.readOnly() && (isOriginal || !volume.wasEdited(match))) {
                found.put(uuid, match);
                return match;
            }
            if (refusal == null) {
                refusal = "the " + role + " '" + match.location() + "' "
                        + (match.readOnly()
                                ? "was changed after it was received, so it does not fit the stream"
                                : "is writable, so it may differ from the sender's");
            }
        }
        if (refusal == null) {
            refusal = "cannot find " + role + " subvolume " + uuid + " from '" + volume.location() + "'";
        }
        throw new IOException(refusal + "; receive that snapshot first, or send again without " + option);
    }
}
