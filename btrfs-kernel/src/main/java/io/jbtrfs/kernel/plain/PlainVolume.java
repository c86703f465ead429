package io.jbtrfs.kernel.plain;

import io.jbtrfs.kernel.draft.ConfinedTree;
import io.jbtrfs.kernel.draft.DraftKind;
import io.jbtrfs.kernel.draft.InheritedAttributes;
import io.jbtrfs.kernel.draft.MountedDraft;
import io.jbtrfs.kernel.draft.SmallFiles;
import io.jbtrfs.kernel.draft.Unlocking;
import io.jbtrfs.kernel.draft.Workspace;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores each received snapshot as an ordinary directory, on any filesystem. It can only be received into. */
public final class PlainVolume implements Volume {
    private final Fd directory;
    private final HostPath location;

    private PlainVolume(Fd directory, HostPath location) {
        this.directory = directory;
        this.location = location;
    }

    public static PlainVolume open(HostPath path) throws IOException {
        return new PlainVolume(Fd.open(path, Open.READ | Open.DIRECTORY), path);
    }

    @Override
    public HostPath location() {
        return location;
    }

    @Override
    public List<Subvolume> list() throws IOException {
        List<Subvolume> snapshots = new ArrayList<>();
        for (Name name : directory.list()) {
            PlainIdentity identity = PlainIdentity.read(directory, name).orElse(null);
            if (identity != null && !name.isReserved()) {
                Timestamp received =
                        directory.entry(PlainIdentity.fileOf(name)).stat().mtime();
                Subvolume.Receipt receipt = new Subvolume.Receipt(identity.uuid(), identity.transid(), 0, received);
                snapshots.add(new Subvolume(
                        location.resolve(name), name, 0, identity.uuid(), null, true, 0, 0, 0, received, receipt));
            }
        }
        return snapshots;
    }

    @Override
    public boolean contains(Name name) throws IOException {
        return directory.entry(name).statIfExists().isPresent();
    }

    @Override
    public List<Subvolume> find(UUID uuid) throws IOException {
        return list().stream().filter(snapshot -> snapshot.uuid().equals(uuid)).toList();
    }

    @Override
    public boolean wasEdited(Subvolume replica) throws IOException {
        try (ConfinedTree tree = new ConfinedTree(openTop(replica))) {
            String now = PlainIdentity.fingerprint(tree);
            return PlainIdentity.read(directory, replica.name())
                    .filter(then -> then.fingerprint().equals(now))
                    .isEmpty();
        }
    }

    private Fd openTop(Subvolume snapshot) throws IOException {
        Entry entry = directory.entry(snapshot.name());
        try {
            return Unlocking.call(entry::openDirectory, entry);
        } catch (ErrnoException e) {
            throw e.during("open '" + snapshot.location() + "'");
        }
    }

    @Override
    public Draft begin(Identity identity, @Nullable Subvolume parent) throws IOException {
        Workspace.removeAbandoned(directory);
        requireFree(identity.name());
        try (Cleanup cleanup = new Cleanup()) {
            Workspace workspace = cleanup.add(Workspace.create(directory, location));
            cleanup.add(workspace::remove);
            workspace.draft().createDirectory(0700);
            InheritedAttributes.undo(workspace.draft(), FileType.DIRECTORY, 0700);
            Draft draft = new MountedDraft(workspace, new DirectoryKind(), identity);
            cleanup.cancel();
            cleanup.add(draft);
            if (parent != null) {
                try (ConfinedTree tree = new ConfinedTree(openTop(parent))) {
                    tree.walk(new PlainCopy(parent, tree, draft));
                }
            }
            cleanup.cancel();
            return draft;
        } catch (ErrnoException e) {
            throw e.during("create '" + location.resolve(identity.name()) + "'");
        }
    }

    /** An identity file whose directory is gone does not count, but any other file of that name does. */
    private void requireFree(Name name) throws IOException {
        Name file = PlainIdentity.fileOf(name);
        if (contains(name)) {
            throw new NameTakenException(location.resolve(name));
        }
        if (contains(file) && PlainIdentity.read(directory, name).isEmpty()) {
            throw new NameTakenException(location.resolve(file));
        }
    }

    /** A checkpoint is a snapshot, which only a subvolume has. */
    @Override
    public boolean canCheckpoint() {
        return false;
    }

    @Override
    public List<PartialTransfer> partialTransfers() {
        return List.of();
    }

    @Override
    public Snapshot open(Subvolume subvolume) throws IOException {
        throw onlyForReceiving();
    }

    @Override
    public Draft resume(PartialTransfer partial) throws IOException {
        throw onlyForReceiving();
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        throw onlyForReceiving();
    }

    @Override
    public Subvolume takeSnapshot(Subvolume source, Name name) throws IOException {
        throw onlyForReceiving();
    }

    @Override
    public void delete(Name name) throws IOException {
        throw onlyForReceiving();
    }

    private IOException onlyForReceiving() {
        return new IOException("'" + location + "' holds plain directories, which can only be received");
    }

    @Override
    public long freeBytes() throws IOException {
        return directory.filesystem().availableBytes();
    }

    @Override
    public void close() throws IOException {
        directory.close();
    }

    private final class DirectoryKind implements DraftKind {
        @Override
        public boolean isSubvolume() {
            return false;
        }

        @Override
        public Fd openSource(Subvolume source) throws IOException {
            return openTop(source);
        }

        /** The identity comes first: alone it means nothing, while a directory without it could never be a parent. */
        @Override
        public void publish(Workspace workspace, Fd draftTop, Identity identity) throws IOException {
            Entry staged = workspace.entry("identity");
            try (ConfinedTree tree = new ConfinedTree(Unlocking.call(draftTop::reopenDirectory, draftTop))) {
                SmallFiles.write(
                        staged,
                        new PlainIdentity(identity.uuid(), identity.transid(), PlainIdentity.fingerprint(tree))
                                .encode(),
                        0644);
            }
            Unlocking.run(() -> workspace.draft().renameTo(workspace.ready()), workspace.draft());
            workspace.sync();
            requireFree(identity.name());
            Entry file = directory.entry(PlainIdentity.fileOf(identity.name()));
            staged.renameOver(file);
            try (Cleanup undo = new Cleanup()) {
                undo.add(file::unlink);
                workspace.publishAs(identity.name(), location);
                undo.cancel();
            }
        }
    }
}
