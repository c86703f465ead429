package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.kernel.ioctl.Verity;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.model.Xattrs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Applies a draft's changes to a mounted filesystem, through system calls. */
public final class MountedDraft implements Draft {
    private final Workspace workspace;
    private final DraftKind kind;
    private final Identity identity;
    private final DraftTree tree;
    private final CloneSources sources;
    private final Prefetcher prefetcher;
    private final RangeCloner cloner = new RangeCloner();
    private final EncodedWrites encoded;
    private Timestamp topAtime;
    private Timestamp topMtime;
    private boolean finished;

    /** Takes over a workspace whose draft directory exists. */
    public MountedDraft(Workspace workspace, DraftKind kind, Identity identity) throws IOException {
        this.workspace = workspace;
        this.kind = kind;
        this.identity = identity;
        Fd top = Unlocking.call(workspace.draft()::openDirectory, workspace.draft());
        tree = new DraftTree(new ConfinedTree(top), kind.isSubvolume());
        sources = new CloneSources(kind, workspace);
        prefetcher = new Prefetcher(top);
        encoded = new EncodedWrites(top, kind.isSubvolume());
        // A locked top directory could be neither renamed nor deleted.
        FileFlags.unlock(top);
        Stat stat = top.stat();
        topAtime = stat.atime();
        topMtime = stat.mtime();
    }

    private static void apply(Unlocking.Action action) throws IOException {
        try {
            action.run();
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT, Errno.EEXIST, Errno.ENOTDIR, Errno.EISDIR, Errno.ENOTEMPTY, Errno.ELOOP)) {
                throw new TreeMismatchException(String.valueOf(e.getMessage()), e);
            }
            if (e.is(Errno.EPERM) && !User.current().isRoot()) {
                throw new AdvisedException(
                        String.valueOf(e.getMessage()),
                        e,
                        new Advice.Always("run as root"),
                        new Advice.WithOption("no-owner", "give %s to skip what needs privilege"));
            }
            throw e;
        }
    }

    @Override
    public void expect(Bytes path) {
        prefetcher.add(path);
    }

    @Override
    public void createFile(BytePath path) throws IOException {
        apply(() -> tree.createFile(path));
    }

    @Override
    public void createDirectory(BytePath path) throws IOException {
        apply(() -> tree.create(path, FileType.DIRECTORY, 0700, entry -> entry.createDirectory(0700)));
    }

    @Override
    public void createSymlink(BytePath path, Bytes target) throws IOException {
        apply(() -> tree.create(path, FileType.SYMLINK, 0777, entry -> entry.createSymlink(target)));
    }

    @Override
    public void createSpecial(BytePath path, FileType type, int permissions, DeviceNumber device) throws IOException {
        apply(() -> tree.create(path, type, permissions, entry -> {
            entry.createSpecial(type, permissions, device);
            // The umask may have taken some away.
            entry.setPermissions(permissions);
        }));
    }

    @Override
    public void rename(BytePath from, BytePath to) throws IOException {
        if (!from.equals(to) && to.isWithin(from)) {
            throw new TreeMismatchException("it cannot be moved into itself");
        }
        apply(() -> {
            beforeRemoval(to);
            tree.rename(from, to);
        });
    }

    @Override
    public void link(BytePath path, BytePath existing) throws IOException {
        apply(() -> tree.link(path, existing));
    }

    @Override
    public void unlink(BytePath path) throws IOException {
        apply(() -> {
            beforeRemoval(path);
            tree.remove(path, false);
        });
    }

    private void beforeRemoval(BytePath path) throws IOException {
        Stat stat =
                encoded.isWaiting() ? tree.paths().entry(path).statIfExists().orElse(null) : null;
        if (stat != null) {
            encoded.beforeRemoval(stat.inode());
        }
    }

    private OpenInode openForChange(BytePath path, long offset, long length) throws IOException {
        OpenInode file = tree.openForData(path);
        encoded.beforeChange(file, offset, length);
        return file;
    }

    @Override
    public void removeDirectory(BytePath path) throws IOException {
        apply(() -> tree.remove(path, true));
    }

    @Override
    public void setXattr(BytePath path, Bytes name, Bytes value) throws IOException {
        // It only tells btrfs how to store the data, and other filesystems reject it.
        if (!kind.isSubvolume() && name.equals(Xattrs.COMPRESSION)) {
            return;
        }
        change(path, inode -> inode.setXattr(name, value), entry -> entry.setXattr(name, value));
    }

    @Override
    public void removeXattr(BytePath path, Bytes name) throws IOException {
        change(path, inode -> inode.setXattr(name, null), entry -> entry.removeXattr(name));
    }

    @Override
    public void write(BytePath path, long offset, ByteBuffer data) throws IOException {
        apply(() -> openForChange(path, offset, data.remaining()).write(offset, data));
    }

    @Override
    public boolean writeEncoded(BytePath path, long offset, EncodedRange range, ByteBuffer data) throws IOException {
        apply(() -> tree.openForData(path));
        return encoded.write(tree.openForData(path), offset, range, data);
    }

    @Override
    public void cloneRange(BytePath path, long offset, long length, CloneSource source) throws IOException {
        apply(() -> {
            Fd target = openForChange(path, offset, length == 0 ? Long.MAX_VALUE - offset : length)
                    .data();
            Subvolume snapshot = source.subvolume();
            Fd from = snapshot == null ? tree.paths().file(source.path()) : sources.file(snapshot, source.path());
            cloner.cloneOrCopy(from, source.offset(), length, target, offset);
        });
    }

    @Override
    public void punchHole(BytePath path, long offset, long length) throws IOException {
        apply(() -> openForChange(path, offset, length).data().punchHole(offset, length));
    }

    @Override
    public void preallocate(BytePath path, long offset, long length, boolean keepSize) throws IOException {
        apply(() -> openForChange(path, offset, length).data().preallocate(offset, length, keepSize));
    }

    @Override
    public void truncate(BytePath path, long size) throws IOException {
        apply(() -> {
            OpenInode file = tree.openForData(path);
            encoded.beforeResize(file, size);
            file.data().truncate(size);
        });
    }

    @Override
    public void setOwner(BytePath path, long uid, long gid) throws IOException {
        change(path, inode -> inode.setOwner(uid, gid), entry -> OpenInode.setOwner(entry, uid, gid));
    }

    @Override
    public void setPermissions(BytePath path, int permissions) throws IOException {
        change(path, inode -> inode.setPermissions(permissions), entry -> {
            if (entry.stat().type() == FileType.SYMLINK) {
                throw new TreeMismatchException("it is a symlink, which has no mode");
            }
            entry.setPermissions(permissions);
        });
    }

    @Override
    public void setTimes(BytePath path, Timestamp atime, Timestamp mtime) throws IOException {
        OpenInode inode = tree.alreadyOpen(path);
        if (path.isTop()) {
            topAtime = atime;
            topMtime = mtime;
        } else if (inode != null) {
            apply(() -> inode.setTimes(atime, mtime));
        } else {
            // Stock streams touch a directory in the middle of each file, which should stay open.
            apply(() -> {
                Entry entry = tree.paths().entry(path);
                Unlocking.run(() -> entry.setTimes(atime, mtime), entry);
            });
        }
    }

    @Override
    public void setFlags(BytePath path, long flags, long mask) throws IOException {
        long possible = InodeFlags.REPLICATED
                & ~(path.isTop() ? InodeFlags.LOCKS : 0)
                & ~(kind.isSubvolume() ? 0 : InodeFlags.NODATACOW);
        // A symlink or special file can inherit flags from its directory, but no call can set or read them.
        change(path, inode -> inode.setFlags(flags, mask & possible), _ -> {});
    }

    @Override
    public void enableVerity(BytePath path, int algorithm, int blockSize, Bytes salt, Bytes signature)
            throws IOException {
        // The kernel refuses while the file is open for writing.
        tree.release();
        apply(() -> Verity.enable(tree.paths().file(path), algorithm, blockSize, salt, signature));
    }

    private interface Change<T> {
        void apply(T target) throws IOException;
    }

    private void change(BytePath path, Change<OpenInode> ofFileOrDirectory, Change<Entry> ofOther) throws IOException {
        apply(() -> {
            OpenInode inode = tree.openForAttributes(path);
            if (inode != null) {
                ofFileOrDirectory.apply(inode);
            } else {
                Entry entry = tree.paths().entry(path);
                Unlocking.run(() -> ofOther.apply(entry), entry);
            }
        });
    }

    private Fd finishChanges() throws IOException {
        prefetcher.stop();
        tree.release();
        tree.paths().top().setTimes(topAtime, topMtime);
        return tree.paths().top();
    }

    @Override
    public void checkpoint(Bytes token) throws IOException {
        if (!kind.isSubvolume()) {
            throw new IOException("a transfer into a plain directory cannot be checkpointed");
        }
        Fd top = finishChanges();
        workspace.checkpoint(top, identity, token, this::requireOnDisk);
    }

    private void requireOnDisk() throws IOException {
        workspace.sync();
        encoded.requireArrived();
    }

    @Override
    public void publish() throws IOException {
        Fd top = finishChanges();
        sources.close();
        requireOnDisk();
        kind.publish(workspace, top, identity);
        finished = true;
    }

    @Override
    public Name salvage() throws IOException {
        finishChanges();
        sources.close();
        for (int attempt = 0; ; attempt++) {
            Entry kept = workspace.destination().entry(identity.name().salvaged(attempt));
            if (kept.statIfExists().isEmpty()) {
                Unlocking.run(() -> workspace.draft().renameTo(kept), workspace.draft());
                finished = true;
                workspace.remove();
                workspace.sync();
                return kept.name();
            }
        }
    }

    @Override
    public void close() throws IOException {
        prefetcher.stop();
        boolean discard = !finished;
        finished = true;
        Closeable rollBack = discard ? workspace::rollBack : () -> {};
        try (workspace;
                rollBack;
                tree) {
            sources.close();
        }
    }
}
