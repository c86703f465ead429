package io.jbtrfs.kernel;

import io.jbtrfs.kernel.draft.DraftKind;
import io.jbtrfs.kernel.draft.InheritedAttributes;
import io.jbtrfs.kernel.draft.MountedDraft;
import io.jbtrfs.kernel.draft.TreeRemoval;
import io.jbtrfs.kernel.draft.Unlocking;
import io.jbtrfs.kernel.draft.Workspace;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.snapshot.KernelEdits;
import io.jbtrfs.kernel.snapshot.KernelSnapshot;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.InheritedReceipts;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import io.jbtrfs.model.WorkspaceLayout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Lists, finds, creates and deletes the subvolumes in a directory on a mounted btrfs. */
public final class KernelVolume implements Volume {
    private final Fd directory;
    private final HostPath location;
    private final SubvolumeFinder here;
    private final Mounts.OpenDirectory scope;
    private final SubvolumeFinder inScope;
    private final Map<UUID, Subvolume> visibleOnMount = new HashMap<>();
    private boolean flushedSinceLookup;

    private KernelVolume(Fd directory, HostPath location, Mounts.OpenDirectory scope) {
        this.directory = directory;
        this.location = location;
        this.scope = scope;
        here = new SubvolumeFinder(directory, location);
        inScope = new SubvolumeFinder(scope.directory(), scope.path());
    }

    public static KernelVolume open(HostPath path, Reach reach) throws IOException {
        return open(Fd.open(path, Open.READ | Open.DIRECTORY), path, reach);
    }

    /** Takes over the descriptor, also when it fails. */
    public static KernelVolume open(Fd directory, HostPath location, Reach reach) throws IOException {
        return open(directory, location, () -> switch (reach) {
            case MOUNT -> Mounts.rootAbove(directory, location);
            case DIRECTORY -> new Mounts.OpenDirectory(directory.reopenDirectory(), location);
        });
    }

    /** Reaches as far as a mount point that the user named. */
    public static KernelVolume openBelow(HostPath mountPoint, HostPath path) throws IOException {
        Fd directory = Fd.open(path, Open.READ | Open.DIRECTORY);
        return open(directory, path, () -> Mounts.named(mountPoint, directory, path));
    }

    private static KernelVolume open(Fd directory, HostPath location, Unlocking.Call<Mounts.OpenDirectory> scope)
            throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            if (!Subvolumes.isOnBtrfs(cleanup.add(directory))) {
                throw new IOException(
                        "'" + location
                                + "' is not on a btrfs filesystem; mount one there, name an image that 'jbtrfs image create' has made, or use 'receive --plain' to unpack into ordinary directories");
            }
            KernelVolume volume = new KernelVolume(directory, location, scope.run());
            cleanup.cancel();
            return volume;
        }
    }

    @Override
    public HostPath location() {
        return location;
    }

    @Override
    public List<Subvolume> list() throws IOException {
        flushedSinceLookup = false;
        List<Subvolume> subvolumes = new ArrayList<>();
        for (Name name : directory.list()) {
            here.describe(BytePath.of(name)).ifPresent(subvolumes::add);
        }
        return subvolumes;
    }

    @Override
    public boolean contains(Name name) throws IOException {
        return directory.entry(name).statIfExists().isPresent();
    }

    @Override
    public List<Subvolume> find(UUID uuid) throws IOException {
        flushedSinceLookup = false;
        return inScope.find(uuid);
    }

    @Override
    public boolean wasEdited(Subvolume replica) throws IOException {
        if (replica.receipt() == null) {
            return false;
        }
        flush();
        try (Fd top = openTop(replica)) {
            return KernelEdits.wasEdited(top, Subvolumes.containing(top, replica.location()));
        }
    }

    /** An overwrite leaves no trace in the tree until it is written back, and going read-only does not wait for that. */
    private void flush() throws IOException {
        if (!flushedSinceLookup) {
            directory.syncFilesystem();
            flushedSinceLookup = true;
        }
    }

    @Override
    public boolean isOriginalDespiteReceipt(Subvolume snapshot) throws IOException {
        if (!snapshot.inheritsReceipt()) {
            return false;
        }
        flush();
        try (Fd top = openTop(snapshot)) {
            return KernelEdits.isOriginal(top, Subvolumes.containing(top, snapshot.location()));
        } catch (ErrnoException e) {
            if (!e.is(Errno.EPERM)) {
                throw e;
            }
        }
        // Without root no tree can be searched. Where the origin is out of sight too, any change counts as an edit.
        Subvolume origin = visibleOnMount().get(snapshot.parentUuid());
        return origin != null
                ? !origin.readOnly()
                : InheritedReceipts.isOriginal(
                        snapshot, Optional.empty(), moment -> snapshot.ctransid() > moment.transaction());
    }

    private Map<UUID, Subvolume> visibleOnMount() throws IOException {
        if (visibleOnMount.isEmpty()) {
            Mounts.OpenDirectory mount = Mounts.rootAbove(directory, location);
            try (Fd root = mount.directory()) {
                new SubvolumeFinder(root, mount.path()).visible().forEach(one -> visibleOnMount.put(one.uuid(), one));
            }
        }
        return visibleOnMount;
    }

    @Override
    public Timestamp birthOf(Subvolume subvolume) throws IOException {
        return directory.entry(subvolume.name()).statIfExists().map(Stat::birth).orElse(Timestamp.ZERO);
    }

    @Override
    public Snapshot open(Subvolume subvolume) throws IOException {
        return KernelSnapshot.open(openTop(subvolume), subvolume.location());
    }

    /** Makes sure that the path still leads to the same subvolume, and that it has not been made writable. */
    private Fd openTop(Subvolume subvolume) throws IOException {
        Optional<Fd> known = here.reopen(subvolume);
        known = known.isPresent() ? known : inScope.reopen(subvolume);
        Fd top = known.isPresent() ? known.get() : Fd.open(subvolume.location(), Open.READ | Open.DIRECTORY);
        try (Cleanup cleanup = new Cleanup()) {
            Subvolume now =
                    Subvolumes.describe(cleanup.add(top), subvolume.location()).orElse(null);
            if (now == null || !now.uuid().equals(subvolume.uuid()) || (subvolume.readOnly() && !now.readOnly())) {
                throw new IOException("'" + subvolume.location() + "' has been replaced or made writable meanwhile");
            }
            cleanup.cancel();
            return top;
        }
    }

    @Override
    public Draft begin(Identity identity, @Nullable Subvolume parent) throws IOException {
        Workspace.removeAbandoned(directory);
        if (contains(identity.name())) {
            throw new NameTakenException(location.resolve(identity.name()));
        }
        try (Cleanup cleanup = new Cleanup()) {
            Workspace workspace = cleanup.add(Workspace.create(directory, location));
            cleanup.add(workspace::remove);
            if (parent == null) {
                Subvolumes.create(workspace.draft());
                InheritedAttributes.undo(workspace.draft(), FileType.DIRECTORY, 0700);
            } else {
                try (Fd source = openTop(parent)) {
                    Subvolumes.snapshot(source, workspace.draft(), false);
                }
            }
            Draft draft = new MountedDraft(workspace, new SubvolumeKind(), identity);
            cleanup.cancel();
            return draft;
        } catch (ErrnoException e) {
            ErrnoException failure = e.during("create '" + location.resolve(identity.name()) + "'"
                    + (parent == null ? "" : " from '" + parent.location() + "'"));
            throw e.is(Errno.EACCES, Errno.EPERM)
                    ? new IOException(
                            failure.getMessage() + "; run as root, or as the owner of the directory and its snapshots",
                            e)
                    : failure;
        }
    }

    @Override
    public List<PartialTransfer> partialTransfers() throws IOException {
        return Workspace.partialTransfers(directory);
    }

    @Override
    public Draft resume(PartialTransfer partial) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Workspace workspace = cleanup.add(takeOver(partial));
            workspace.restore(partial);
            Draft draft = new MountedDraft(workspace, new SubvolumeKind(), partial.identity());
            cleanup.cancel();
            return draft;
        }
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        try (Workspace workspace = takeOver(partial)) {
            workspace.remove();
        }
    }

    private Workspace takeOver(PartialTransfer partial) throws IOException {
        return Workspace.takeOver(directory, partial.key())
                .orElseThrow(() -> new OccupiedException("the partial transfer of '"
                        + location.resolve(partial.identity().name()) + "' is in use by another receiver"));
    }

    @Override
    public Subvolume takeSnapshot(Subvolume source, Name name) throws IOException {
        HostPath target = location.resolve(name);
        try (Fd top = openTop(source)) {
            if (source.receipt() == null || source.readOnly()) {
                Subvolumes.snapshot(top, directory.entry(name), true);
            } else {
                Workspace.snapshotWithoutReceipt(top, directory.entry(name));
            }
        } catch (ErrnoException e) {
            throw e.is(Errno.EEXIST) ? new NameTakenException(target) : snapshotFailure(source.location(), target, e);
        }
        return here.describe(BytePath.of(name))
                .orElseThrow(() -> new IOException("'" + target + "' vanished as soon as it was made"));
    }

    private static IOException snapshotFailure(HostPath source, HostPath target, ErrnoException cause)
            throws IOException {
        ErrnoException failure = cause.during("snapshot '" + source + "' as '" + target + "'");
        if (cause.is(Errno.ETXTBSY)) {
            return new AdvisedException(
                    "cannot snapshot '" + source + "': it holds an active swapfile, which 'swapon --show' names",
                    cause,
                    new Advice.Always("turn it off with swapoff, and move it into a subvolume of its own"));
        }
        return cause.is(Errno.EPERM, Errno.EACCES) && !User.current().isRoot()
                ? new AdvisedException(
                        String.valueOf(failure.getMessage()),
                        cause,
                        new Advice.Always("run this as root, or as the owner of the subvolume and of that directory"))
                : failure;
    }

    @Override
    public void delete(Name name) throws IOException {
        HostPath path = location.resolve(name);
        Entry entry = directory.entry(name);
        try {
            if (!Subvolumes.isTop(entry.stat())) {
                throw new IOException("cannot delete '" + path + "': it is not a subvolume");
            }
            if (!TreeRemoval.tryDestroy(entry)) {
                deleteWithoutRoot(entry, path);
            }
        } catch (ErrnoException e) {
            throw e.during("delete '" + path + "'");
        }
    }

    /** That goes file by file, so the name goes first: nobody must take the remains for a snapshot. */
    private void deleteWithoutRoot(Entry entry, HostPath path) throws IOException {
        try (Fd top = entry.openDirectory()) {
            if (top.stat().uid() != User.current().uid()
                    || !Subvolumes.nestedIn(top).isEmpty()) {
                throw new IOException(
                        "cannot delete '" + path + "': it is another user's, or holds subvolumes; run this as root");
            }
        }
        // If this process dies, the next receive removes what has such a name.
        Entry hidden = directory.entry(WorkspaceLayout.freshName());
        entry.renameTo(hidden);
        TreeRemoval.remove(hidden);
    }

    @Override
    public long freeBytes() throws IOException {
        return directory.filesystem().availableBytes();
    }

    @Override
    public void close() throws IOException {
        try (directory) {
            scope.directory().close();
        }
    }

    private final class SubvolumeKind implements DraftKind {
        @Override
        public boolean isSubvolume() {
            return true;
        }

        @Override
        public Fd openSource(Subvolume source) throws IOException {
            return openTop(source);
        }

        @Override
        public void publish(Workspace workspace, Fd draftTop, Identity identity) throws IOException {
            Subvolumes.markReceived(draftTop, identity.uuid(), identity.transid());
            Unlocking.run(() -> workspace.draft().renameTo(workspace.ready()), workspace.draft());
            Subvolumes.setReadOnly(draftTop, true);
            workspace.publishAs(identity.name(), location);
        }
    }
}
