package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.model.BytePath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Gathers the bad ranges of each file, so that it is named once. */
final class DamagedFiles {
    private record Loss(long firstOffset, long bytes) {}

    private final Map<Namespace.InodeId, Loss> losses = new TreeMap<>(
            Comparator.comparingLong(Namespace.InodeId::subvolume).thenComparingLong(Namespace.InodeId::inode));

    void add(List<ExtentUser> users, long bytes) {
        Set<Namespace.InodeId> counted = new HashSet<>();
        for (ExtentUser user : users) {
            Namespace.InodeId file = new Namespace.InodeId(user.subvolume(), user.inode());
            losses.merge(
                    file,
                    new Loss(user.offset(), counted.add(file) ? bytes : 0),
                    (one, other) -> new Loss(Math.min(one.firstOffset, other.firstOffset), one.bytes + other.bytes));
        }
    }

    List<Damage> name(PathFinder paths) {
        List<Damage> damage = new ArrayList<>();
        losses.forEach((file, loss) -> {
            String detail = loss.bytes + " bad bytes on disk, from offset " + loss.firstOffset;
            BytePath subvolume = null;
            List<BytePath> names = List.of();
            try {
                subvolume = paths.ofSubvolume(file.subvolume()).orElse(null);
                names = subvolume == null ? names : paths.within(file.subvolume(), file.inode());
            } catch (IOException _) {
                // The names are damaged too, so the numbers must do.
            }
            if (names.isEmpty()) {
                damage.add(new Damage(
                        subvolume,
                        null,
                        "inode " + file.inode() + " of subvolume " + file.subvolume() + " has " + detail));
            }
            for (BytePath name : names) {
                damage.add(new Damage(subvolume, name, detail));
            }
        });
        return damage;
    }
}
