package io.jbtrfs.send;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Where a parent or clone source uses an extent. It asks for single extents until a scan of the whole tree would have
 * been cheaper, and then scans. Both ways fill the index in key order, so the answers are the same.
 */
final class SourceExtents {
    private static final int TREE_BYTES_WORTH_A_LOOKUP = 64 * 1024;
    private static final int LEAST_LOOKUPS = 64;

    private final CloneOrigin origin;
    private final ItemCursor items;
    private final Set<Long> lookedUp = new HashSet<>();
    private ExtentIndex index = new ExtentIndex();
    private boolean complete;

    SourceExtents(Snapshot source) throws IOException {
        origin = new CloneOrigin(source, new SnapshotPaths(source));
        items = source.items();
    }

    CloneOrigin origin() {
        return origin;
    }

    List<ExtentIndex.Use> usesNear(FileExtent.Regular extent, long extentOffset) throws IOException {
        if (extent.generation() > origin.snapshot().subvolume().generation()) {
            return List.of();
        }
        if (!complete && lookedUp.add(extent.address())) {
            boolean cheap =
                    lookedUp.size() <= LEAST_LOOKUPS + origin.snapshot().treeBytes() / TREE_BYTES_WORTH_A_LOOKUP;
            Optional<List<Snapshot.ExtentHint>> hints =
                    cheap ? origin.snapshot().referencesTo(extent.address()) : Optional.empty();
            if (hints.isPresent()) {
                addReferences(extent.address(), hints.get());
            } else {
                addAll();
            }
        }
        return index.usesNear(extent.address(), extentOffset);
    }

    private void addReferences(long address, List<Snapshot.ExtentHint> hints) throws IOException {
        SortedMap<Key, FileExtent.Regular> references = new TreeMap<>();
        for (Snapshot.ExtentHint hint : hints) {
            for (boolean more = items.seek(hint.inode(), ItemType.EXTENT_DATA, hint.firstOffset());
                    more
                            && items.isAt(hint.inode(), ItemType.EXTENT_DATA)
                            && Long.compareUnsigned(items.offset(), hint.lastOffset()) <= 0;
                    more = items.next()) {
                if (FileExtent.read(items) instanceof FileExtent.Regular extent && extent.address() == address) {
                    references.put(new Key(hint.inode(), ItemType.EXTENT_DATA, extent.start()), extent);
                }
            }
        }
        long inode = 0;
        long size = 0;
        for (Map.Entry<Key, FileExtent.Regular> reference : references.entrySet()) {
            if (reference.getKey().objectId() != inode) {
                inode = reference.getKey().objectId();
                size = items.seek(inode, ItemType.INODE_ITEM, 0) && items.isAt(inode, ItemType.INODE_ITEM)
                        ? clonableSize()
                        : 0;
            }
            add(inode, size, reference.getValue());
        }
    }

    private void addAll() throws IOException {
        index = new ExtentIndex();
        complete = true;
        long inode = 0;
        long size = 0;
        for (boolean more = items.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.INODE_ITEM) {
                inode = items.objectId();
                size = clonableSize();
            } else if (items.type() == ItemType.EXTENT_DATA
                    && items.objectId() == inode
                    && FileExtent.read(items) instanceof FileExtent.Regular extent) {
                add(inode, size, extent);
            }
        }
    }

    private long clonableSize() throws DamagedException {
        InodeItem item = InodeItem.read(items);
        return item.type() == FileType.REGULAR && item.links() > 0 ? item.size() : 0;
    }

    private void add(long inode, long size, FileExtent.Regular extent) {
        index.add(inode, extent, extent.start(), Math.min(extent.end(), size));
    }
}
