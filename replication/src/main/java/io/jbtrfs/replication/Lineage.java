package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.Subvolume;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Tells which of one side's subvolumes are likely to share data. */
public final class Lineage {
    private final Map<UUID, UUID> joined = new HashMap<>();

    /** Subvolumes that are gone still join those that were made from them. */
    public Lineage(List<ListedSubvolume> all) {
        for (ListedSubvolume listed : all) {
            join(listed, listed.subvolume().parentUuid());
            join(listed, listed.origin());
        }
    }

    private void join(ListedSubvolume listed, @Nullable UUID relative) {
        if (relative != null && !family(relative).equals(family(listed))) {
            joined.put(family(listed), family(relative));
        }
    }

    /** The same for all subvolumes that snapshots connect. */
    public UUID family(ListedSubvolume listed) {
        return family(listed.subvolume().uuid());
    }

    private UUID family(UUID member) {
        UUID root = member;
        for (UUID above; (above = joined.get(root)) != null; ) {
            root = above;
        }
        if (!root.equals(member)) {
            joined.put(member, root);
        }
        return root;
    }

    /** Lower is closer. */
    enum Kinship {
        /** Snapshots of one subvolume, or one of the other. */
        DIRECT,
        FAMILY,
        /** Pruning and restoring break chains of UUIDs; then only the names still tell. */
        NAMESAKE,
        NONE
    }

    Kinship kinship(ListedSubvolume one, ListedSubvolume other) {
        Subvolume a = one.subvolume();
        Subvolume b = other.subvolume();
        if (family(one).equals(family(other))) {
            // In a chain of replicas each is a snapshot of the last, and age alone should decide.
            boolean direct = (a.receipt() != null && b.receipt() != null)
                    || Objects.equals(a.parentUuid(), b.parentUuid())
                    || a.uuid().equals(b.parentUuid())
                    || b.uuid().equals(a.parentUuid());
            return direct ? Kinship.DIRECT : Kinship.FAMILY;
        }
        return stem(one).equals(stem(other)) ? Kinship.NAMESAKE : Kinship.NONE;
    }

    /** The name without its number or timestamp. */
    private static String stem(ListedSubvolume listed) {
        return listed.name().bytes().toLosslessText().replaceFirst("[0-9][0-9TZ_:.+-]*$", "");
    }
}
