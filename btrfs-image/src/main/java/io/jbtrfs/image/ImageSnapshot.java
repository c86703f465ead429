package io.jbtrfs.image;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeDifference;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.InheritedReceipts;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import java.io.Closeable;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** A read-only subvolume in an image. */
final class ImageSnapshot implements Snapshot {
    /** With more back references than this, following them costs more than it saves. */
    private static final int MOST_REFERENCES = 4096;

    private final SharedImageState session;
    private final Filesystem filesystem;
    private final RootItem root;
    private final Subvolume subvolume;
    private final Closeable onClose;
    private boolean closed;

    private ImageSnapshot(SharedImageState session, RootItem root, Subvolume subvolume, Closeable onClose)
            throws IOException {
        this.session = session;
        this.filesystem = session.filesystem();
        this.root = root;
        this.subvolume = subvolume;
        this.onClose = onClose;
    }

    static ImageSnapshot open(SharedImageState session, Subvolume found, Closeable onClose) throws IOException {
        synchronized (session) {
            RootItem root = session.rootOf(found);
            if (!root.isReadOnly()) {
                throw new IOException(
                        "subvolume '" + found.location() + "' is not read-only; use a read-only snapshot of it");
            }
            Subvolume now = root.describe(found.location(), found.name());
            Subvolume.Receipt receipt = now.receipt();
            boolean edited = receipt != null && wasEditedAfter(receipt.moment(), session.filesystem(), root);
            ImageSnapshot snapshot = new ImageSnapshot(
                    session, root, edited || isOriginal(session, now) ? now.withoutReceipt() : now, onClose);
            session.pin(snapshot.subvolume);
            return snapshot;
        }
    }

    /** As {@link InheritedReceipts} decides. */
    static boolean isOriginal(SharedImageState session, Subvolume snapshot) throws IOException {
        if (!snapshot.inheritsReceipt()) {
            return false;
        }
        RootItem root = session.rootOf(snapshot);
        return InheritedReceipts.isOriginal(
                snapshot, originOf(session, root), moment -> wasEditedAfter(moment, session.filesystem(), root));
    }

    static boolean wasEditedAfter(Edits.Moment moment, Filesystem filesystem, RootItem root) throws IOException {
        return root.ctransid() > moment.transaction()
                && Edits.after(moment, new TreeCursor(filesystem, filesystem.block(root.pointer())), root.lastStamp());
    }

    @Override
    public boolean wasEditedAfter(Edits.Moment moment) throws IOException {
        return wasEditedAfter(moment, filesystem, root);
    }

    @Override
    public Subvolume subvolume() {
        return subvolume;
    }

    @Override
    public Optional<Subvolume> origin() throws IOException {
        return originOf(session, root);
    }

    private static Optional<Subvolume> originOf(SharedImageState session, RootItem root) throws IOException {
        UUID parent = root.parentUuid();
        synchronized (session) {
            for (RootItem candidate :
                    parent == null ? List.<RootItem>of() : session.namespace().rootsKnownAs(parent)) {
                if (candidate.uuid().equals(parent)) {
                    return candidate.id() == ObjectId.TOP_LEVEL_SUBVOLUME
                            ? Optional.of(candidate.describe(session.path(), Name.of("<FS_TREE>")))
                            : session.describe(candidate, BytePath.TOP);
                }
            }
        }
        return Optional.empty();
    }

    @Override
    public UUID filesystem() {
        return filesystem.superblock().fsid();
    }

    @Override
    public int sectorSize() {
        return filesystem.sectorSize();
    }

    @Override
    public long treeBytes() {
        return root.treeBytes();
    }

    @Override
    public ItemCursor items() throws IOException {
        return new TreeCursor(filesystem, filesystem.block(root.pointer()));
    }

    @Override
    public InodeRanges inodesThatMayDiffer(Snapshot other) throws IOException {
        return other instanceof ImageSnapshot that && that.filesystem.equals(filesystem)
                ? TreeDifference.between(filesystem, root.pointer(), that.root.pointer())
                : InodeRanges.ALL;
    }

    /** A reference in the name of any tree may be ours too, through a block that we share with it. */
    @Override
    public Optional<List<ExtentHint>> referencesTo(long address) throws IOException {
        synchronized (filesystem) {
            TreeCursor items = filesystem.cursor(TreeId.EXTENT);
            ExtentItem extent = ExtentItem.find(items, address);
            if (extent == null) {
                return Optional.empty();
            }
            List<BackRef> references = extent.inlineReferences();
            while (references.size() <= MOST_REFERENCES && items.next() && items.objectId() == address) {
                if (BackRef.isType(items.type())) {
                    references.add(BackRef.read(items));
                }
            }
            if (references.size() > MOST_REFERENCES) {
                return Optional.empty();
            }
            Set<ExtentHint> hints = new LinkedHashSet<>();
            // The item tells only the stored size, and a compressed extent reaches further.
            long reach = Math.max(extent.key().offset(), Encoding.MAX_EXTENT_SIZE);
            for (BackRef reference : references) {
                if (reference.type() == DiskType.SHARED_DATA_REF) {
                    addItemsOfLeaf(reference.holder(), address, hints);
                } else if (reference.type() == DiskType.EXTENT_DATA_REF) {
                    long last = reference.offset() + reach - 1;
                    hints.add(new ExtentHint(
                            reference.inode(), Math.max(0, reference.offset()), last < 0 ? Long.MAX_VALUE : last));
                }
            }
            return Optional.of(List.copyOf(hints));
        }
    }

    private void addItemsOfLeaf(long leafAddress, long address, Set<ExtentHint> hints) throws IOException {
        TreeBlock leaf = filesystem.readBlock(
                filesystem.chunks(),
                new BlockPointer(leafAddress, 0, BlockPointer.ANY_GENERATION),
                new byte[filesystem.nodeSize()]);
        for (int slot = 0; slot < leaf.count(); slot++) {
            DataPointer data = DataPointer.in(leaf, slot);
            if (data != null && data.address() == address) {
                hints.add(new ExtentHint(data.inode(), leaf.offset(slot), leaf.offset(slot)));
            }
        }
    }

    @Override
    public ExtentReader openReader() throws IOException {
        return new ImageExtentReader(filesystem, subvolume, items());
    }

    /** While we hold the lock nothing moves, and {@link #requireUnchanged} notices whoever ignores it. */
    @Override
    public long layoutVersion() {
        return root.pointer().generation();
    }

    @Override
    public void requireUnchanged() throws IOException {
        session.requireUnchanged();
    }

    @Override
    public void close() throws IOException {
        synchronized (session) {
            if (closed) {
                return;
            }
            closed = true;
            session.unpin(subvolume);
        }
        onClose.close();
    }
}
