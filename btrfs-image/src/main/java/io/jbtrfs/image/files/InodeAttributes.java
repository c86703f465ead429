package io.jbtrfs.image.files;

import static io.jbtrfs.model.LittleEndian.i32;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.KeyHash;
import io.jbtrfs.image.disk.PackedEntries;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Owners, modes, times, flags and xattrs, with the effects that they have on each other in the kernel. */
public final class InodeAttributes {
    private static final Bytes USER = Bytes.of("user.");
    private static final List<Bytes> PLAIN_NAMESPACES = List.of(USER, Bytes.of("trusted."), Bytes.of("security."));
    private static final long COMPRESSION_FLAGS = InodeFlags.COMPRESS | InodeFlags.NOCOMPRESS;

    private final Transaction transaction;
    private final Tree tree;

    InodeAttributes(Transaction transaction, Tree tree) {
        this.transaction = transaction;
        this.tree = tree;
    }

    public void setOwner(CachedInode inode, long uid, long gid) {
        inode.setOwner(uid, gid);
        inode.dirty = true;
    }

    public void setPermissions(CachedInode inode, int permissions) throws IOException {
        if (inode.type() == FileType.SYMLINK) {
            throw new TreeMismatchException("it is a symlink, which has no mode");
        }
        PosixAcl acl = PosixAcl.parse(read(inode, Xattrs.ACCESS_ACL));
        if (acl != null) {
            acl.setMode(permissions);
            store(inode, Xattrs.ACCESS_ACL, acl.encode());
        }
        inode.setPermissions(permissions);
        inode.dirty = true;
    }

    public void setTimes(CachedInode inode, Timestamp atime, Timestamp mtime) {
        inode.setAccessTime(atime);
        inode.setModificationTime(mtime);
        inode.dirty = true;
    }

    /** No call can set a flag of a symlink or special file, so a mounted replica has none either. */
    public void setFlags(CachedInode inode, long flags, long mask) throws IOException {
        if (!isFileOrDirectory(inode)) {
            return;
        }
        long changing = (inode.flags() ^ flags) & mask & InodeFlags.REPLICATED;
        changing &= inode.number == ObjectId.TOP_DIRECTORY ? ~(flags & InodeFlags.LOCKS) : -1;
        changing &= inode.isDirectory() || inode.size() == 0 ? -1 : ~InodeFlags.NODATACOW;
        if ((changing & flags & InodeFlags.NODATACOW) != 0 && inode.hasFlag(COMPRESSION_FLAGS)) {
            throw new IllegalChangeException("a file with a compression setting cannot be made NOCOW");
        }
        inode.setFlags(flags, changing);
        if ((changing & InodeFlags.NODATACOW) != 0 && !inode.isDirectory()) {
            inode.setFlags(inode.hasFlag(InodeFlags.NODATACOW) ? -1 : 0, InodeFlags.NODATASUM);
        }
        inode.dirty |= changing != 0;
    }

    public void setXattr(CachedInode inode, Bytes name, Bytes value) throws IOException {
        if (name.equals(Xattrs.ACCESS_ACL) || name.equals(Xattrs.DEFAULT_ACL)) {
            setAcl(inode, name, PosixAcl.parse(value));
        } else if (name.equals(Xattrs.COMPRESSION)) {
            setCompression(inode, value);
        } else {
            requirePlainName(inode, name);
            if (name.equals(Xattrs.CAPABILITY) && !value.isEmpty() && !isCapability(value.toArray())) {
                throw new IllegalChangeException("it is no valid capability");
            }
            store(inode, name, value);
        }
    }

    public void removeXattr(CachedInode inode, Bytes name) throws IOException {
        store(inode, name, null);
        if (name.equals(Xattrs.COMPRESSION)) {
            inode.setFlags(0, COMPRESSION_FLAGS);
            inode.dirty = true;
        }
    }

    private static void requirePlainName(CachedInode inode, Bytes name) throws IllegalChangeException {
        boolean known = false;
        for (Bytes namespace : PLAIN_NAMESPACES) {
            known |= name.startsWith(namespace) && name.length() > namespace.length();
        }
        if (!known || name.length() > Name.MAX_LENGTH || name.indexOf('\0', 0) >= 0) {
            throw new IllegalChangeException("btrfs supports no xattr of this name");
        }
        if (name.startsWith(USER) && !isFileOrDirectory(inode)) {
            throw new IllegalChangeException("a " + inode.type().label() + " cannot have user xattrs");
        }
    }

    private static boolean isCapability(byte[] value) {
        int effectiveBit = 1;
        int revision = value.length < Integer.BYTES ? 0 : i32(value, 0) & ~effectiveBit;
        return (revision == 2 << 24 && value.length == 20) || (revision == 3 << 24 && value.length == 24);
    }

    private void setAcl(CachedInode inode, Bytes name, @Nullable PosixAcl acl) throws IOException {
        boolean access = name.equals(Xattrs.ACCESS_ACL);
        if (inode.type() == FileType.SYMLINK || (acl != null && !access && !inode.isDirectory())) {
            throw new IllegalChangeException("a " + inode.type().label() + " cannot have this ACL");
        }
        store(inode, name, acl == null || (access && acl.isMinimal()) ? null : acl.encode());
        if (access && acl != null) {
            inode.setPermissions((inode.permissions() & ~0777) | acl.mode());
            inode.dirty = true;
        }
    }

    private void setCompression(CachedInode inode, Bytes value) throws IOException {
        if (value.isEmpty()) {
            removeXattr(inode, Xattrs.COMPRESSION);
            return;
        }
        Compression chosen = value.equals(Bytes.of("no")) || value.equals(Bytes.of("none")) ? Compression.NONE : null;
        for (Compression compression : List.of(Compression.ZLIB, Compression.LZO, Compression.ZSTD)) {
            chosen = value.startsWith(Bytes.of(compression.name().toLowerCase(Locale.ROOT))) ? compression : chosen;
        }
        if (chosen == null || !inode.canBeCompressed()) {
            throw new IllegalChangeException(
                    chosen == null ? "btrfs has no such compression" : "a NOCOW file cannot be compressed");
        }
        if (isFileOrDirectory(inode)) {
            store(inode, Xattrs.COMPRESSION, value);
            inode.setFlags(chosen == Compression.NONE ? InodeFlags.NOCOMPRESS : InodeFlags.COMPRESS, COMPRESSION_FLAGS);
            transaction.enable(chosen);
        }
    }

    private static boolean isFileOrDirectory(CachedInode inode) {
        return inode.isDirectory() || inode.type() == FileType.REGULAR;
    }

    /** Empty if it is absent. */
    private Bytes read(CachedInode inode, Bytes name) throws IOException {
        TreeCursor item = inode.mayHaveXattrs ? tree.cursor() : null;
        if (item != null && item.find(inode.number, ItemType.XATTR_ITEM, KeyHash.ofName(name))) {
            for (DirectoryEntry entry : DirectoryEntry.readAll(item)) {
                if (entry.name().equals(name)) {
                    return entry.value();
                }
            }
        }
        return Bytes.EMPTY;
    }

    /** Null removes it. */
    private void store(CachedInode inode, Bytes name, @Nullable Bytes value) throws IOException {
        long hash = KeyHash.ofName(name);
        byte[] item = inode.mayHaveXattrs ? tree.get(inode.number, ItemType.XATTR_ITEM, hash) : null;
        int at = item == null ? -1 : PackedEntries.DIRECTORY.find(item, 0, name);
        if (value == null && at < 0) {
            return;
        }
        byte[] changed = item == null ? Tree.EMPTY : at < 0 ? item : PackedEntries.DIRECTORY.without(item, at);
        if (value != null) {
            changed = PackedEntries.join(changed, PackedEntries.xattr(name, value, transaction.generation()));
            int excess = changed.length - transaction.largestItem();
            if (excess > 0) {
                throw new IllegalChangeException("its value has " + value.length() + " bytes, and with nodes of "
                        + transaction.filesystem().nodeSize() + " bytes the limit is " + (value.length() - excess));
            }
        }
        if (changed.length == 0) {
            tree.remove(inode.number, ItemType.XATTR_ITEM, hash);
        } else {
            tree.put(inode.number, ItemType.XATTR_ITEM, hash, changed);
        }
        inode.mayHaveXattrs = true;
        inode.dirty = true;
    }
}
