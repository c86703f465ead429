package io.jbtrfs.maintenance.quota;

import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.kernel.admin.QuotaIoctls;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.LittleEndian;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads the quota groups from the quota tree, as of the last commit. */
public final class Qgroups {
    private static final int STATUS = 240;
    private static final int INFO = 242;
    private static final int LIMIT = 244;
    private static final int RELATION = 246;
    private static final long RESCANNING = 1 << 1;
    private static final long INCONSISTENT = 1 << 2;
    private static final long SIMPLE = 1 << 3;

    private final SortedMap<QgroupId, Qgroup> groups = new TreeMap<>();
    private long flags;

    private Qgroups() {}

    public static Qgroups read(Disk disk) throws IOException {
        if (!disk.hasTree(TreeId.QUOTA)) {
            throw QuotaIoctls.disabled("list the qgroups of", disk.path());
        }
        return read(disk.tree(TreeId.QUOTA));
    }

    static Qgroups read(ItemCursor items) throws IOException {
        Qgroups all = new Qgroups();
        for (boolean more = items.seek(0, 0, 0); more; more = items.next()) {
            all.add(items);
        }
        return all;
    }

    /** The keys sort so that all counts come first, then the limits, then the relations. */
    private void add(ItemCursor item) throws DamagedException {
        QgroupId id = new QgroupId(item.offset());
        Qgroup known = groups.get(id);
        if (item.type() == STATUS) {
            flags = word(item, 2);
        } else if (item.type() == INFO) {
            groups.put(
                    id,
                    new Qgroup(
                            id,
                            word(item, 1),
                            word(item, 3),
                            OptionalLong.empty(),
                            OptionalLong.empty(),
                            new ArrayList<>(),
                            new ArrayList<>()));
        } else if (item.type() == LIMIT && known != null) {
            groups.put(
                    id,
                    new Qgroup(
                            id,
                            known.referenced(),
                            known.exclusive(),
                            limit(item, 1),
                            limit(item, 2),
                            known.parents(),
                            known.children()));
        } else if (item.type() == RELATION && known != null) {
            QgroupId relative = new QgroupId(item.objectId());
            (relative.compareTo(id) > 0 ? known.parents() : known.children()).add(relative);
        }
    }

    /** The first two limits have the flags 1 and 2, and are words 1 and 2. */
    private static OptionalLong limit(ItemCursor item, int which) throws DamagedException {
        return (word(item, 0) & which) == 0 ? OptionalLong.empty() : OptionalLong.of(word(item, which));
    }

    private static long word(ItemCursor item, int index) throws DamagedException {
        item.requireSize((index + 1L) * Long.BYTES);
        return LittleEndian.i64(item.buffer(), item.start() + index * Long.BYTES);
    }

    /** By id. */
    public List<Qgroup> all() {
        return List.copyOf(groups.values());
    }

    public Optional<Qgroup> find(QgroupId id) {
        return Optional.ofNullable(groups.get(id));
    }

    /** A group and all that it is a member of, directly or not. */
    public List<Qgroup> withAncestors(QgroupId id) {
        Set<QgroupId> wanted = new HashSet<>(Set.of(id));
        List<Qgroup> found = new ArrayList<>();
        // Parents have higher ids.
        for (Qgroup group : groups.values()) {
            if (wanted.contains(group.id())) {
                found.add(group);
                wanted.addAll(group.parents());
            }
        }
        return found;
    }

    /** The groups of level 0 whose subvolume is gone. */
    public List<Qgroup> stale(PathFinder paths) throws IOException {
        List<Qgroup> stale = new ArrayList<>();
        for (Qgroup group : groups.values()) {
            if (group.id().level() == 0
                    && paths.ofSubvolume(group.id().number()).isEmpty()) {
                stale.add(group);
            }
        }
        return stale;
    }

    /** Why the counts may be wrong, if there is a reason. */
    public Optional<String> doubt() {
        if ((flags & RESCANNING) != 0) {
            return Optional.of(
                    "a quota rescan is running, so the counts may be wrong; wait for it with 'jbtrfs quota rescan -W'");
        }
        return (flags & INCONSISTENT) == 0
                ? Optional.empty()
                : Optional.of("the qgroup counts are inconsistent; run 'jbtrfs quota rescan -w'");
    }

    /** Simple quotas charge an extent to whoever wrote it, and know nothing of sharing. */
    boolean areSimple() {
        return (flags & SIMPLE) != 0;
    }
}
