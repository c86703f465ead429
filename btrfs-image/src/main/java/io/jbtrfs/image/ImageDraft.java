package io.jbtrfs.image;

import io.jbtrfs.image.cow.DeletedTreeCleaner;
import io.jbtrfs.image.cow.Roots;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.files.CachedInode;
import io.jbtrfs.image.files.FileTree;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.WorkspaceLayout;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A draft in an image. Its tree has no name until it is published, so commits along the way show nothing of it. */
final class ImageDraft implements Draft {
    private static final int MOST_OPEN_SOURCES = 16;

    private final SharedImageState session;
    private final Destination destination;
    private final Identity identity;
    private final Transaction transaction;
    private final Tree tree;
    private final FileTree files;
    private final Map<UUID, FileTree> sources = new HashMap<>();
    private @Nullable Name workspace;
    private @Nullable IOException failure;
    private boolean finished;

    private ImageDraft(
            SharedImageState session, Destination destination, Identity identity, Transaction transaction, Tree tree) {
        this.session = session;
        this.destination = destination;
        this.identity = identity;
        this.transaction = transaction;
        this.tree = tree;
        this.files = new FileTree(
                transaction,
                tree,
                SharedImageState.now(),
                true,
                session.options().compress());
    }

    /** The source is a parent's id, a checkpoint's if there is a workspace, or 0. */
    static ImageDraft start(
            SharedImageState session, Destination destination, Identity identity, long source, @Nullable Name workspace)
            throws IOException {
        List<ImageDraft> started = new ArrayList<>();
        session.change(null, transaction -> {
            transaction.prepareToAdd();
            Roots roots = new Roots(transaction);
            Tree tree = source == 0
                    ? roots.create(0700, SharedImageState.now())
                    : roots.snapshot(transaction.tree(source), SharedImageState.now());
            if (workspace != null) {
                tree.item()
                        .setParentUuid(
                                identity.parentUuid() == null
                                        ? null
                                        : transaction.tree(source).item().parentUuid());
            }
            ImageDraft draft = new ImageDraft(session, destination, identity, transaction, tree);
            draft.workspace = workspace;
            draft.files.attributes().setFlags(draft.files.names().find(BytePath.TOP), 0, InodeFlags.LOCKS);
            draft.files.settle();
            session.register(draft);
            started.add(draft);
        });
        return started.getFirst();
    }

    long treeId() {
        return tree.id();
    }

    @Nullable
    Name workspace() {
        return workspace;
    }

    /** Someone else is about to use the transaction, and may commit it or delete a clone source. */
    void giveWay() throws IOException {
        files.settle();
        closeSources();
    }

    /** The transaction was abandoned. */
    void fail(IOException cause) {
        failure = cause;
    }

    private interface Change {
        void run() throws IOException;
    }

    private void exclusively(Change step) throws IOException {
        synchronized (session) {
            if (failure != null) {
                throw new IOException(failure.getMessage(), failure);
            }
            if (finished) {
                throw new IOException(
                        "the draft of '" + destination.location().resolve(identity.name()) + "' is finished");
            }
            session.change(this, _ -> step.run());
        }
    }

    private void change(Change step) throws IOException {
        change(false, step);
    }

    private void change(boolean isWrite, Change step) throws IOException {
        exclusively(() -> {
            if (!isWrite) {
                files.finishWriting();
            }
            step.run();
            files.relieve();
            transaction.relieve();
            if (transaction.isCommitDue() || transaction.isShortOfRoom()) {
                files.settle();
                transaction.commit();
                transaction.requireRoom();
            }
        });
    }

    private CachedInode inode(BytePath path) throws IOException {
        return files.names().find(path);
    }

    private CachedInode file(BytePath path) throws IOException {
        return files.names().findFile(path);
    }

    @Override
    public void createFile(BytePath path) throws IOException {
        createSpecial(path, FileType.REGULAR, 0600, DeviceNumber.NONE);
    }

    @Override
    public void createDirectory(BytePath path) throws IOException {
        createSpecial(path, FileType.DIRECTORY, 0700, DeviceNumber.NONE);
    }

    @Override
    public void createSymlink(BytePath path, Bytes target) throws IOException {
        change(() -> files.names().createSymlink(path, target));
    }

    @Override
    public void createSpecial(BytePath path, FileType type, int permissions, DeviceNumber device) throws IOException {
        change(() -> files.names().create(path, type, permissions, device));
    }

    @Override
    public void rename(BytePath from, BytePath to) throws IOException {
        change(() -> files.names().rename(from, to));
    }

    @Override
    public void link(BytePath path, BytePath existing) throws IOException {
        change(() -> files.names().link(path, existing));
    }

    @Override
    public void unlink(BytePath path) throws IOException {
        change(() -> files.names().remove(path, false));
    }

    @Override
    public void removeDirectory(BytePath path) throws IOException {
        change(() -> files.names().remove(path, true));
    }

    @Override
    public void setXattr(BytePath path, Bytes name, Bytes value) throws IOException {
        change(() -> files.attributes().setXattr(inode(path), name, value));
    }

    @Override
    public void removeXattr(BytePath path, Bytes name) throws IOException {
        change(() -> files.attributes().removeXattr(inode(path), name));
    }

    @Override
    public void write(BytePath path, long offset, ByteBuffer data) throws IOException {
        change(true, () -> files.data().write(file(path), offset, data));
    }

    @Override
    public boolean writeEncoded(BytePath path, long offset, EncodedRange range, ByteBuffer data) throws IOException {
        boolean[] stored = new boolean[1];
        change(() -> stored[0] = files.data().writeEncoded(file(path), offset, range, data));
        return stored[0];
    }

    @Override
    public void cloneRange(BytePath path, long offset, long length, CloneSource source) throws IOException {
        change(() -> {
            Subvolume snapshot = source.subvolume();
            FileTree from = snapshot == null ? files : open(snapshot);
            CachedInode original = from.names().findFile(source.path());
            files.data().cloneRange(file(path), offset, length, from.data(), original, source.offset());
            from.relieve();
        });
    }

    private FileTree open(Subvolume snapshot) throws IOException {
        FileTree source = sources.get(snapshot.uuid());
        if (source == null) {
            if (sources.size() == MOST_OPEN_SOURCES) {
                closeSources();
            }
            source = new FileTree(
                    transaction, transaction.tree(session.rootOf(snapshot).id()), Timestamp.ZERO, false, false);
            sources.put(snapshot.uuid(), source);
        }
        return source;
    }

    private void closeSources() {
        for (FileTree source : sources.values()) {
            source.close();
        }
        sources.clear();
    }

    @Override
    public void punchHole(BytePath path, long offset, long length) throws IOException {
        change(() -> files.data().punchHole(file(path), offset, length));
    }

    /** Nothing will ever write to a replica, so no space is reserved. */
    @Override
    public void preallocate(BytePath path, long offset, long length, boolean keepSize) throws IOException {
        change(() -> files.data().extend(file(path), keepSize ? 0 : offset + length));
    }

    @Override
    public void truncate(BytePath path, long size) throws IOException {
        change(() -> files.data().truncate(file(path), size));
    }

    @Override
    public void setOwner(BytePath path, long uid, long gid) throws IOException {
        change(() -> files.attributes().setOwner(inode(path), uid, gid));
    }

    @Override
    public void setPermissions(BytePath path, int permissions) throws IOException {
        change(() -> files.attributes().setPermissions(inode(path), permissions));
    }

    @Override
    public void setTimes(BytePath path, Timestamp atime, Timestamp mtime) throws IOException {
        change(() -> files.attributes().setTimes(inode(path), atime, mtime));
    }

    @Override
    public void setFlags(BytePath path, long flags, long mask) throws IOException {
        change(() -> files.attributes().setFlags(inode(path), flags, mask));
    }

    @Override
    public void enableVerity(BytePath path, int algorithm, int blockSize, Bytes salt, Bytes signature)
            throws IOException {
        throw new IOException("jbtrfs cannot enable fs-verity in an image; mount it and receive there");
    }

    @Override
    public void checkpoint(Bytes token) throws IOException {
        exclusively(() -> {
            files.settle();
            Tree copy = new Roots(transaction).snapshot(tree, SharedImageState.now());
            copy.item().setParentUuid(tree.item().parentUuid());
            Name key = workspace != null ? workspace : WorkspaceLayout.freshName();
            new Workspaces(session, destination)
                    .save(transaction, new PartialTransfer(key, identity, token), copy.id());
            workspace = key;
            List<Long> garbage = session.garbage(transaction);
            if (garbage.isEmpty()) {
                transaction.commit();
            } else {
                DeletedTreeCleaner.freeAndCommit(transaction, garbage, session.hostSpace());
            }
        });
    }

    @Override
    public void publish() throws IOException {
        exclusively(() -> {
            destination.requireFree(identity.name());
            files.settle();
            tree.item()
                    .markReceived(new Subvolume.Receipt(
                            identity.uuid(), identity.transid(), transaction.generation(), SharedImageState.now()));
            tree.item().makeReadOnly();
            reveal(identity.name());
        });
        session.free(SharedImageState.Removal.NOTHING);
    }

    @Override
    public Name salvage() throws IOException {
        synchronized (session) {
            int attempt = 0;
            while (destination.contains(identity.name().salvaged(attempt))) {
                attempt++;
            }
            Name name = identity.name().salvaged(attempt);
            exclusively(() -> {
                files.settle();
                reveal(name);
            });
            session.free(SharedImageState.Removal.NOTHING);
            return name;
        }
    }

    private void reveal(Name name) throws IOException {
        tree.item().markChanged(transaction.generation(), SharedImageState.now());
        if (workspace != null) {
            new Workspaces(session, destination).remove(transaction, workspace);
        }
        destination.edit(transaction).linkSubvolume(name, tree.id());
        transaction.leaveRoomForMounts();
        transaction.commit();
        finished = true;
        session.unregister(this);
    }

    @Override
    public void close() throws IOException {
        synchronized (session) {
            boolean discard = !finished;
            try (Closeable _ = () -> end(discard);
                    files) {
                if (discard && failure == null) {
                    exclusively(this::giveWay);
                }
            }
        }
    }

    private void end(boolean discard) throws IOException {
        finished = true;
        closeSources();
        session.unregister(this);
        if (discard && session.canWrite()) {
            session.free(SharedImageState.Removal.NOTHING);
        }
    }
}
