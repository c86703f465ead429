package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.maintenance.BackReferences;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Names the files and snapshots of an image that lost sectors and tree blocks belong to. */
final class ImageDamage {
    private final ImageDisk disk;
    private final Filesystem filesystem;
    private final ScrubListener listener;
    private final Set<Damage> damage = new LinkedHashSet<>();
    private final Set<String> obstacles = new LinkedHashSet<>();
    private final Set<Long> placedBlocks = new HashSet<>();

    ImageDamage(ImageDisk disk, ScrubListener listener) {
        this.disk = disk;
        this.filesystem = disk.filesystem();
        this.listener = listener;
    }

    List<Damage> name(List<DataScrub.Lost> ranges, Set<Long> blocks) {
        if (ranges.isEmpty() && blocks.isEmpty()) {
            return List.of();
        }
        try {
            BackReferences references = new BackReferences(filesystem, this::hindered);
            PathFinder paths = new PathFinder(disk);
            nameData(ranges, references, paths);
            for (RootItem subvolume : blocks.isEmpty() ? List.<RootItem>of() : references.subvolumes()) {
                listener.working();
                nameMetadata(subvolume, blocks, paths);
            }
        } catch (IOException e) {
            hindered(e);
        }
        blocks.stream()
                .filter(block -> !placedBlocks.contains(block))
                .forEach(block -> damage.add(new Damage(
                        null, null, "tree block " + block + ", which is part of the filesystem's own bookkeeping")));
        obstacles.forEach(obstacle -> listener.warn("more files may be damaged than are named: " + obstacle));
        return List.copyOf(damage);
    }

    private void hindered(IOException obstacle) {
        obstacles.add(String.valueOf(obstacle.getMessage()));
    }

    private void nameData(List<DataScrub.Lost> ranges, BackReferences references, PathFinder paths) throws IOException {
        DamagedFiles files = new DamagedFiles();
        for (DataScrub.Lost range : ranges) {
            listener.working();
            List<ExtentUser> users = List.of();
            try {
                users = references.usersOf(range.address(), range.length(), false);
            } catch (DamagedException e) {
                hindered(e);
            }
            files.add(users, range.length());
            if (users.isEmpty()) {
                damage.add(new Damage(
                        null,
                        null,
                        range.length() + " bytes at address " + range.address() + ", for which no file was found"));
            }
        }
        damage.addAll(files.name(paths));
    }

    /** An inode's own note of its name may be in the lost block, so the names come from the directories. */
    private void nameMetadata(RootItem subvolume, Set<Long> blocks, PathFinder paths) throws IOException {
        Map<Long, BlockWalk.Span> gaps = new TreeMap<>();
        new BlockWalk(filesystem, (block, span) -> gaps.put(block.address(), span))
                .findGaps(subvolume.pointer(), blocks);
        if (gaps.isEmpty()) {
            return;
        }
        placedBlocks.addAll(gaps.keySet());
        BytePath place = placeOf(subvolume, paths);
        gaps.keySet()
                .forEach(block -> damage.add(new Damage(
                        place, null, "tree block " + block + " of subvolume " + subvolume.id() + " is lost")));
        if (place == null) {
            return;
        }
        new BlockWalk(filesystem, (_, _) -> {}).leaves(subvolume.pointer(), leaf -> {
            TreeCursor item = new TreeCursor(filesystem, leaf);
            for (boolean more = item.seek(0, 0, 0); more; more = item.next()) {
                long inode = item.type() == ItemType.DIR_INDEX ? DirectoryEntry.inodeOf(item) : 0;
                if (inode != 0 && gaps.values().stream().anyMatch(span -> span.holds(inode))) {
                    Name name =
                            Name.parse(DirectoryEntry.readAll(item).getFirst().name());
                    try {
                        damage.add(new Damage(
                                place,
                                paths.ofDirectory(subvolume.id(), item.objectId())
                                        .resolve(name),
                                "its metadata is lost"));
                    } catch (DamagedException _) {
                        damage.add(new Damage(
                                place, null, "the metadata of '" + name + "', in a lost directory, is lost"));
                    }
                }
            }
        });
    }

    private @Nullable BytePath placeOf(RootItem subvolume, PathFinder paths) throws IOException {
        try {
            return paths.ofSubvolume(subvolume.id()).orElse(null);
        } catch (DamagedException e) {
            hindered(e);
            return null;
        }
    }
}
