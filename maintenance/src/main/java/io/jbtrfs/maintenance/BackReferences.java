package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the files in an image that use a range of addresses. */
public final class BackReferences {
    private final Filesystem filesystem;
    private final List<RootItem> subvolumes = new ArrayList<>();
    private final @Nullable Consumer<IOException> unreadable;

    /** Fails at a tree that cannot be read. */
    public BackReferences(Filesystem filesystem) throws IOException {
        this(filesystem, null);
    }

    /** With a listener, it tells of a subvolume that cannot be searched, and goes on. */
    public BackReferences(Filesystem filesystem, @Nullable Consumer<IOException> unreadable) throws IOException {
        this.filesystem = filesystem;
        this.unreadable = unreadable;
        TreeCursor items = filesystem.cursor(TreeId.ROOT);
        for (boolean more = items.seek(0, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.ROOT_ITEM && TreeId.isSubvolume(items.objectId())) {
                RootItem root = RootItem.read(items);
                if (root.isLinked()) {
                    subvolumes.add(root);
                }
            }
        }
    }

    /** Those that have not been deleted. */
    public List<RootItem> subvolumes() {
        return Collections.unmodifiableList(subvolumes);
    }

    /**
     * The range lies in one extent. A back reference names only the tree that owns the leaf. But snapshots keep inode
     * numbers and offsets, so each subvolume is searched at the places that the references give.
     */
    public List<ExtentUser> usersOf(long address, long length, boolean wholeExtent) throws IOException {
        TreeCursor extents = filesystem.cursor(TreeId.EXTENT);
        ExtentItem extent = extentAround(extents, address);
        if (extent == null) {
            return List.of();
        }
        Set<DataPointer> pointers = pointersTo(extent, extents);
        long from = address - extent.key().objectId();
        long reach = Math.max(extent.key().offset(), Encoding.MAX_EXTENT_SIZE);
        Set<ExtentUser> users = new LinkedHashSet<>();
        for (RootItem subvolume : subvolumes) {
            try {
                TreeCursor items = filesystem.cursor(subvolume.id());
                for (DataPointer pointer : pointers) {
                    for (FileExtent.Regular piece : piecesAt(items, pointer, reach)) {
                        if (wholeExtent || piece.isCompressed()) {
                            users.add(new ExtentUser(subvolume.id(), pointer.inode(), piece.start()));
                        } else if (from + length > piece.offset() && from < piece.offsetOf(piece.end())) {
                            users.add(new ExtentUser(
                                    subvolume.id(),
                                    pointer.inode(),
                                    piece.start() + Math.max(0, from - piece.offset())));
                        }
                    }
                }
            } catch (DamagedException e) {
                if (unreadable == null) {
                    throw e;
                }
                unreadable.accept(e);
            }
        }
        return List.copyOf(users);
    }

    private static List<FileExtent.Regular> piecesAt(TreeCursor items, DataPointer pointer, long reach)
            throws IOException {
        List<FileExtent.Regular> pieces = new ArrayList<>();
        for (boolean more = items.seek(pointer.inode(), ItemType.EXTENT_DATA, Math.max(0, pointer.offset()));
                more && items.isAt(pointer.inode(), ItemType.EXTENT_DATA) && items.offset() - pointer.offset() < reach;
                more = items.next()) {
            if (FileExtent.readAllocation(items) instanceof FileExtent.Regular piece
                    && piece.address() == pointer.address()) {
                pieces.add(piece);
            }
        }
        return pieces;
    }

    /** Every key that can come last before an address in an extent starts with that extent's address. */
    private static @Nullable ExtentItem extentAround(TreeCursor extents, long address) throws IOException {
        if (!extents.seekFloor(address, 255, -1)) {
            return null;
        }
        ExtentItem extent = ExtentItem.find(extents, extents.objectId());
        return extent != null
                        && extent.isData()
                        && address - extent.key().objectId() < extent.key().offset()
                ? extent
                : null;
    }

    /** The cursor is on the extent's item. */
    private Set<DataPointer> pointersTo(ExtentItem extent, TreeCursor extents) throws IOException {
        long address = extent.key().objectId();
        List<BackRef> references = new ArrayList<>(extent.inlineReferences());
        while (extents.next() && extents.objectId() == address && BackRef.isType(extents.type())) {
            references.add(BackRef.read(extents));
        }
        Set<DataPointer> pointers = new LinkedHashSet<>();
        for (BackRef reference : references) {
            if (reference.type() == DiskType.EXTENT_DATA_REF) {
                pointers.add(new DataPointer(address, reference.inode(), reference.offset()));
                continue;
            }
            TreeBlock leaf = filesystem.block(new BlockPointer(reference.holder(), 0, BlockPointer.ANY_GENERATION));
            for (int slot = 0; slot < leaf.count(); slot++) {
                DataPointer pointer = DataPointer.in(leaf, slot);
                if (pointer != null && pointer.address() == address) {
                    pointers.add(pointer);
                }
            }
        }
        return pointers;
    }
}
