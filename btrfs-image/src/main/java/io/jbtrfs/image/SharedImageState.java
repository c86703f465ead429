package io.jbtrfs.image;

import io.jbtrfs.image.cow.DeletedTreeCleaner;
import io.jbtrfs.image.cow.HostSpace;
import io.jbtrfs.image.cow.Roots;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.cow.WritePolicy;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.HostFullException;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.files.IllegalChangeException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.TreeMismatchException;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the volumes, snapshots and drafts of one open image share. Its monitor guards all of it.
 *
 * <p>There is one transaction, for all drafts. Every change that should be seen is committed at once, so whatever lists
 * or finds reads the last commit.
 */
final class SharedImageState implements Closeable {
    interface Change {
        void apply(Transaction transaction) throws IOException;
    }

    /** Takes names away, without committing. */
    interface Removal {
        Removal NOTHING = _ -> false;

        /** False if there were none. */
        boolean apply(Transaction transaction) throws IOException;
    }

    private final List<Device> devices;
    private final List<ImageLock> locks;
    private final ImageOptions options;
    private final WriteLimits limits;
    private final Set<ImageDraft> drafts = new HashSet<>();
    private final List<Long> openSnapshots = new ArrayList<>();
    private @Nullable Filesystem filesystem;
    private @Nullable Transaction transaction;

    /** The only draft that may be holding changes back. */
    private @Nullable ImageDraft active;

    /** Set once we cannot know what is on the disk. */
    private @Nullable IOException broken;

    private boolean closed;

    /** Takes over the devices and locks. */
    SharedImageState(List<Device> devices, List<ImageLock> locks, ImageOptions options, WriteLimits limits) {
        this.devices = devices;
        this.locks = locks;
        this.options = options;
        this.limits = limits;
    }

    static Timestamp now() {
        Instant now = Instant.now();
        return new Timestamp(now.getEpochSecond(), now.getNano());
    }

    HostPath path() {
        return devices.getFirst().path();
    }

    ImageOptions options() {
        return options;
    }

    Filesystem filesystem() throws IOException {
        return filesystem(null);
    }

    /** The first call takes the lock. */
    synchronized Filesystem filesystem(@Nullable UUID incoming) throws IOException {
        if (closed) {
            throw new IOException("'" + path() + "' has been closed");
        }
        if (filesystem == null) {
            for (ImageLock lock : locks) {
                lock.acquire(incoming);
            }
            Filesystem loaded = new Filesystem(devices);
            if (options.writable()) {
                WritePolicy.requireWritable(loaded);
            } else if (loaded.superblock().hasLog()) {
                options.notices().accept("'" + path() + "' has a log to replay, so it is read as of its last commit");
            }
            filesystem = loaded;
        }
        return filesystem;
    }

    /** Takes the lock, but does not ask whether transactions are possible. */
    synchronized Filesystem blocks() throws IOException {
        if (filesystem != null || closed || !options.writable()) {
            return filesystem();
        }
        for (ImageLock lock : locks) {
            lock.acquire(null);
        }
        return new Filesystem(devices);
    }

    Namespace namespace() throws IOException {
        return new Namespace(filesystem());
    }

    /** A failure that may have left a change half made abandons the transaction, and with it every draft. */
    synchronized void change(@Nullable ImageDraft owner, Change change) throws IOException {
        Transaction running = transaction != null ? transaction : startTransaction();
        try {
            if (active != null && !active.equals(owner)) {
                active.giveWay();
            }
            active = owner;
            change.apply(running);
        } catch (TreeMismatchException | IllegalChangeException | NameTakenException harmless) {
            throw harmless;
        } catch (IOException e) {
            abandon(running, e);
            throw e;
        } catch (RuntimeException | Error e) {
            abandon(running, new IOException("writing to '" + path() + "' failed: " + e, e));
            throw e;
        }
    }

    boolean canWrite() {
        return !closed && broken == null;
    }

    private Transaction startTransaction() throws IOException {
        if (!options.writable()) {
            throw new IOException("'" + path() + "' is open only for reading");
        }
        if (broken != null) {
            throw new IOException(broken.getMessage(), broken);
        }
        // A writer that was killed may have left its superblock unflushed, and we reuse what that one freed.
        filesystem().device().flush();
        transaction = new Transaction(filesystem(), limits);
        return transaction;
    }

    private void abandon(Transaction failed, IOException cause) {
        transaction = null;
        active = null;
        for (ImageDraft draft : drafts) {
            draft.fail(cause);
        }
        drafts.clear();
        Cleanup.after(cause, failed);
        broken = failed.isInDoubt() ? cause : null;
    }

    void register(ImageDraft draft) {
        drafts.add(draft);
    }

    /** Its tree is garbage from now on, unless it has been given a name. */
    void unregister(ImageDraft draft) {
        drafts.remove(draft);
        active = draft.equals(active) ? null : active;
    }

    boolean isLive(Name workspace) {
        return drafts.stream().anyMatch(draft -> workspace.equals(draft.workspace()));
    }

    /** Removes something, frees all garbage and commits, also on a full host. If there is neither, it writes nothing. */
    synchronized void free(Removal removal) throws IOException {
        long generation = filesystem().superblock().generation();
        try (HostSpace host = hostSpace()) {
            while (true) {
                try {
                    boolean isCommitted = filesystem().superblock().generation() != generation;
                    change(null, running -> {
                        boolean removed = !isCommitted && removal.apply(running);
                        List<Long> garbage = garbage(running);
                        if (removed || !garbage.isEmpty()) {
                            host.giveReserve(running);
                            DeletedTreeCleaner.freeAndCommit(running, garbage, host);
                        }
                    });
                    return;
                } catch (HostFullException e) {
                    if (!canWrite() || !host.giveMore()) {
                        throw e;
                    }
                }
            }
        }
    }

    HostSpace hostSpace() throws IOException {
        return new HostSpace(filesystem(), options.notices());
    }

    /** The trees that have neither a name nor a live draft. */
    List<Long> garbage(Transaction running) throws IOException {
        List<Long> garbage = new Roots(running).unlinked();
        for (ImageDraft draft : drafts) {
            garbage.remove(Long.valueOf(draft.treeId()));
        }
        return garbage;
    }

    synchronized void pin(Subvolume snapshot) {
        openSnapshots.add(snapshot.id());
        for (ImageLock lock : locks) {
            lock.announceReading(snapshot.streamUuid());
        }
    }

    synchronized void unpin(Subvolume snapshot) {
        openSnapshots.remove(Long.valueOf(snapshot.id()));
    }

    boolean isPinned(long subvolume) {
        return openSnapshots.contains(subvolume);
    }

    synchronized void requireUnchanged() throws IOException {
        for (ImageLock lock : locks) {
            lock.requireOtherImage();
        }
        if (filesystem().wasChangedBehindOurBack()) {
            throw new IOException("'" + path() + "' was changed while it was being read; unmount it first");
        }
    }

    /** The root item of a subvolume that was found earlier, provided that it is still the same. */
    RootItem rootOf(Subvolume subvolume) throws IOException {
        RootItem root = filesystem().root(subvolume.id()).orElse(null);
        if (root == null || !root.isLinked() || !root.uuid().equals(subvolume.uuid())) {
            throw new IllegalChangeException(
                    "'" + subvolume.location() + "' is not, or no longer, in '" + path() + "'");
        }
        return root;
    }

    /** Empty if it has no name, or lies outside a directory or at or below a reserved name. */
    Optional<Subvolume> describe(RootItem root, BytePath within) throws IOException {
        BytePath path = namespace()
                .pathOf(new Namespace.InodeId(root.id(), ObjectId.TOP_DIRECTORY))
                .orElse(BytePath.TOP);
        return path.equals(within) || !path.isWithin(within) || isHidden(path)
                ? Optional.empty()
                : Optional.of(root.describe(path().resolve(path), path.name()));
    }

    static boolean isHidden(BytePath path) {
        for (Name name : path.names()) {
            if (name.isReserved()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public synchronized void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        if (transaction != null) {
            abandon(transaction, new IOException("'" + path() + "' has been closed"));
        }
        List<Closeable> resources = new ArrayList<>(locks);
        resources.addAll(devices);
        closeAll(resources);
    }

    static void closeAll(List<? extends Closeable> resources) throws IOException {
        IOException failure = null;
        for (Closeable resource : resources) {
            try {
                resource.close();
            } catch (IOException e) {
                failure = failure == null ? e : failure;
            }
        }
        if (failure != null) {
            throw failure;
        }
    }
}
