package io.jbtrfs.receive;

import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Finds the snapshots that a stream names as its parent and clone sources. */
final class Lineage {
    private final Volume volume;
    private final Map<UUID, Subvolume> found = new HashMap<>();

    Lineage(Volume volume) {
        this.volume = volume;
    }

    Subvolume parent(UUID uuid) throws IOException {
        return find(uuid, "parent", "-p");
    }

    Subvolume cloneSource(UUID uuid) throws IOException {
        return find(uuid, "clone source", "-c");
    }

    private Subvolume find(UUID uuid, String role, String option) throws IOException {
        Subvolume known = found.get(uuid);
        if (known != null) {
            return known;
        }
        String refusal = null;
        for (Subvolume match : volume.find(uuid)) {
            if (match.readOnly() && !volume.wasEdited(match)) {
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
