package io.jbtrfs.kernel.plain;

import io.jbtrfs.kernel.draft.ConfinedTree;
import io.jbtrfs.kernel.draft.Unlocking;
import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.linux.Attributes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Copies a plain directory into an empty draft, by reflink where the filesystem has it. */
final class PlainCopy implements ConfinedTree.Visitor {
    private static final Bytes SELINUX_LABEL = Bytes.of("security.selinux");

    private final Subvolume source;
    private final ConfinedTree tree;
    private final Draft draft;
    private final Map<Long, BytePath> firstNames = new HashMap<>();

    PlainCopy(Subvolume source, ConfinedTree tree, Draft draft) {
        this.source = source;
        this.tree = tree;
        this.draft = draft;
    }

    @Override
    public void enter(BytePath path, Stat stat) throws IOException {
        BytePath firstName = stat.type() != FileType.DIRECTORY && stat.links() > 1
                ? firstNames.putIfAbsent(stat.inode(), path)
                : null;
        if (firstName != null) {
            draft.link(path, firstName);
            return;
        }
        switch (stat.type()) {
            case DIRECTORY -> {
                if (!path.isTop()) {
                    draft.createDirectory(path);
                }
            }
            case REGULAR -> {
                draft.createFile(path);
                draft.cloneRange(path, 0, 0, new Draft.CloneSource(source, path, 0));
                copyAttributes(path, stat, tree.file(path));
            }
            case SYMLINK -> {
                Entry link = tree.entry(path);
                draft.createSymlink(path, Unlocking.call(link::readTarget, link));
                copyAttributes(path, stat, null);
            }
            case FIFO, SOCKET, CHARACTER_DEVICE, BLOCK_DEVICE -> {
                draft.createSpecial(path, stat.type(), stat.permissions(), stat.device());
                copyAttributes(path, stat, null);
            }
        }
    }

    @Override
    public void leave(BytePath directory, Stat stat) throws IOException {
        copyAttributes(directory, stat, tree.directory(directory));
    }

    private void copyAttributes(BytePath path, Stat stat, @Nullable Fd opened) throws IOException {
        draft.setOwner(path, stat.uid(), stat.gid());
        Map<Bytes, Bytes> xattrs;
        if (opened != null) {
            xattrs = Unlocking.call(() -> xattrs(opened), opened);
        } else {
            Entry entry = tree.entry(path);
            xattrs = Unlocking.call(() -> xattrs(entry), entry);
        }
        for (Map.Entry<Bytes, Bytes> xattr : xattrs.entrySet()) {
            // Without root, the label is the one that the policy gave, and gives the copy too.
            if (!xattr.getKey().equals(SELINUX_LABEL) || User.current().isRoot()) {
                draft.setXattr(path, xattr.getKey(), xattr.getValue());
            }
        }
        if (stat.type() != FileType.SYMLINK) {
            draft.setPermissions(path, stat.permissions());
        }
        draft.setTimes(path, stat.atime(), stat.mtime());
        long flags = opened == null ? 0 : FileFlags.get(opened);
        if (flags != 0) {
            draft.setFlags(path, flags, flags);
        }
    }

    private static Map<Bytes, Bytes> xattrs(Attributes inode) throws IOException {
        Map<Bytes, Bytes> xattrs = new TreeMap<>();
        for (Bytes name : inode.xattrNames()) {
            inode.xattr(name).ifPresent(value -> xattrs.put(name, value));
        }
        return xattrs;
    }
}
