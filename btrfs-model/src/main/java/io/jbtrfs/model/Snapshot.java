package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** A read-only subvolume, open for reading. It stays in place until it is closed. All methods are thread-safe. */
public interface Snapshot extends Closeable {
    /** It has no receipt if it is no copy of what that names: it was edited, or taken of a writable subvolume. */
    Subvolume subvolume();

    /** The subvolume that this is a snapshot of, if that still exists. */
    Optional<Subvolume> origin() throws IOException;

    /** Addresses and generations mean the same in two snapshots only if this is equal. */
    UUID filesystem();

    int sectorSize();

    /** The size of its tree's blocks, as a measure of what a full scan costs. */
    long treeBytes();

    /** A new cursor over its tree. */
    ItemCursor items() throws IOException;

    /** Whether a user has changed it after a moment, as {@link Edits} decides. It may scan the tree. */
    boolean wasEditedAfter(Edits.Moment moment) throws IOException;

    /**
     * At least every inode that was changed between the two, or that only one has. Being moved by a balance is no
     * change. More are allowed. The other snapshot is on the same filesystem.
     */
    InodeRanges inodesThatMayDiffer(Snapshot other) throws IOException;

    /**
     * Where this snapshot may refer to the extent at an address: at least every such file extent item, in any order.
     * Empty if a full scan is the better way to find out.
     */
    Optional<List<ExtentHint>> referencesTo(long address) throws IOException;

    /** A range of file extent items of one inode, by their key offsets, both included. */
    record ExtentHint(long inode, long firstOffset, long lastOffset) {}

    /** A new reader, for one thread. */
    ExtentReader openReader() throws IOException;

    /** Whether {@link ExtentReader#readStored} works. On a mounted filesystem, that takes Linux 5.18. */
    default boolean canReadStored() {
        return true;
    }

    /** A number that changes before any address read from this tree can come to mean other data, as in a balance. */
    long layoutVersion() throws IOException;

    /** Fails if the contents may have changed since it was opened. */
    void requireUnchanged() throws IOException;
}
