package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.Durability;
import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.WorkspaceLayout;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Manages the hidden directory, closed to other users, that holds one draft and its checkpoints. Its owner holds a lock
 * on one byte of the destination, numbered like the workspace, from before it exists. So a workspace whose byte is free
 * belongs to nobody. The layout is described in docs/formats.md.
 */
public final class Workspace implements Closeable {
    private static final Name DRAFT = Name.of("draft");

    private final Fd destination;
    private final Name name;
    private final Fd directory;

    private Workspace(Fd claimedDestination, Name name) throws IOException {
        this.destination = claimedDestination;
        this.name = name;
        this.directory = destination.entry(name).openDirectory();
    }

    public static Workspace create(Fd destination, HostPath location) throws IOException {
        if ((FileFlags.get(destination) & InodeFlags.LOCKS) != 0) {
            throw new IOException(
                    "'" + location
                            + "' is append-only or immutable, so a draft could be neither renamed nor removed there; clear that with 'chattr -ai'");
        }
        return claim(destination, WorkspaceLayout.freshName(), true)
                .orElseThrow(() -> new IOException("another user has replaced the draft's directory"));
    }

    /** Empty if it has a live owner, or is another user's. */
    public static Optional<Workspace> takeOver(Fd destination, Name name) throws IOException {
        return WorkspaceLayout.isWorkspace(name) ? claim(destination, name, false) : Optional.empty();
    }

    private static Optional<Workspace> claim(Fd destination, Name name, boolean create) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Fd claimed = cleanup.add(destination.reopenDirectory());
            claimed.claim(lockPosition(name));
            if (claimed.isClaimedElsewhere(lockPosition(name))) {
                return Optional.empty();
            }
            if (create) {
                claimed.entry(name).createDirectory(0700);
            }
            Workspace workspace = new Workspace(claimed, name);
            if (cleanup.add(workspace.directory).stat().uid() != User.current().uid()) {
                return Optional.empty();
            }
            cleanup.cancel();
            return Optional.of(workspace);
        }
    }

    /** Removes what dead receivers have left, except partial transfers that can still be finished. */
    public static void removeAbandoned(Fd destination) throws IOException {
        for (Name name : destination.list()) {
            if (!WorkspaceLayout.isWorkspaceOrReady(name) || destination.isClaimedElsewhere(lockPosition(name))) {
                continue;
            }
            try {
                removeAbandoned(destination, name);
            } catch (IOException _) {
                // Another receiver was quicker, or it is not ours to remove. Neither should stop a backup.
            }
        }
    }

    private static void removeAbandoned(Fd destination, Name name) throws IOException {
        Entry entry = destination.entry(name);
        User user = User.current();
        Stat stat = entry.stat();
        if (!WorkspaceLayout.isWorkspace(name) || Subvolumes.isTop(stat)) {
            if (user.isRoot() || stat.uid() == user.uid()) {
                TreeRemoval.remove(entry);
            }
        } else if (partialTransfer(destination, name).isEmpty()) {
            try (Workspace dead = takeOver(destination, name).orElse(null)) {
                if (dead != null) {
                    dead.remove();
                }
            }
        }
    }

    public static List<PartialTransfer> partialTransfers(Fd destination) throws IOException {
        List<PartialTransfer> partials = new ArrayList<>();
        for (Name name : destination.list()) {
            try {
                if (WorkspaceLayout.isWorkspace(name)) {
                    partialTransfer(destination, name).ifPresent(partials::add);
                }
            } catch (ErrnoException e) {
                if (!e.is(Errno.ENOENT, Errno.EACCES, Errno.ENOTDIR)) {
                    throw e;
                }
            } catch (DamagedException _) {
                // A newer release's, most likely. It can be neither resumed nor safely removed.
            }
        }
        return partials;
    }

    private static Optional<PartialTransfer> partialTransfer(Fd destination, Name name) throws IOException {
        try (Fd workspace = destination.entry(name).openDirectory()) {
            long number = lastCheckpoint(workspace);
            if (number == 0) {
                return Optional.empty();
            }
            PartialTransfer partial = PartialTransfer.decode(name, SmallFiles.read(state(workspace, number)));
            // A receiver that died just after publishing leaves its checkpoint behind.
            return destination.entry(partial.identity().name()).statIfExists().isPresent()
                    ? Optional.empty()
                    : Optional.of(partial);
        }
    }

    private static long lockPosition(Name name) {
        return WorkspaceLayout.idOf(name) >>> 2;
    }

    private static long lastCheckpoint(Fd workspace) throws IOException {
        return WorkspaceLayout.lastCheckpoint(workspace.list());
    }

    private static Entry state(Fd workspace, long number) {
        return workspace.entry(WorkspaceLayout.state(number));
    }

    private Entry checkpoint(long number) {
        return directory.entry(WorkspaceLayout.checkpoint(number));
    }

    /** The destination was opened before the draft was, so this reports every write error since. */
    public void sync() throws IOException {
        Durability.syncFilesystem(destination);
    }

    Fd destination() {
        return destination;
    }

    public Entry entry(String inside) {
        return directory.entry(Name.of(inside));
    }

    public Entry draft() {
        return directory.entry(DRAFT);
    }

    /** Where the draft waits beside its final name: a read-only subvolume can be renamed only within its directory. */
    public Entry ready() {
        return destination.entry(WorkspaceLayout.ready(name));
    }

    /** Gives what is {@link #ready} its final name, durably, or else hides it again. */
    public void publishAs(Name finalName, HostPath location) throws IOException {
        Entry published = destination.entry(finalName);
        try {
            ready().renameTo(published);
        } catch (ErrnoException e) {
            throw e.is(Errno.EEXIST) ? new NameTakenException(location.resolve(finalName)) : e;
        }
        try (Cleanup undo = new Cleanup()) {
            undo.add(() -> published.renameTo(ready()));
            remove();
            sync();
            undo.cancel();
        }
    }

    /** The state and the draft are on disk, as {@code sync} has to prove, before the snapshot that makes them count. */
    void checkpoint(Fd draftTop, Identity identity, Bytes token, Unlocking.Action sync) throws IOException {
        long number = lastCheckpoint(directory) + 1;
        TreeRemoval.remove(state(directory, number));
        SmallFiles.write(state(directory, number), new PartialTransfer(name, identity, token).encode(), 0600);
        sync.run();
        Subvolumes.snapshot(draftTop, checkpoint(number), false);
        removeInside(checkpoint(number - 1));
        removeInside(state(directory, number - 1));
    }

    /** Makes the draft a copy of the last checkpoint, provided that is the expected one. */
    public void restore(PartialTransfer expected) throws IOException {
        if (!partialTransfer(destination, name).equals(Optional.of(expected))) {
            throw new OccupiedException(
                    "the partial transfer of '" + expected.identity().name() + "' has changed meanwhile; try again");
        }
        rollBack();
        Entry checkpoint = checkpoint(lastCheckpoint(directory));
        try (Fd source = Unlocking.call(checkpoint::openDirectory, checkpoint)) {
            Subvolumes.snapshot(source, draft(), false);
        }
    }

    /** Removes all but the last checkpoint, and without one, the workspace too. */
    void rollBack() throws IOException {
        long last = isGone() ? 0 : lastCheckpoint(directory);
        removeAllBut(
                last == 0
                        ? Set.of()
                        : Set.of(checkpoint(last).name(), state(directory, last).name()));
    }

    public void remove() throws IOException {
        removeAllBut(Set.of());
    }

    private boolean isGone() throws IOException {
        return destination.entry(name).statIfExists().isEmpty();
    }

    /** In order of name, so a checkpoint goes before its state. */
    private void removeAllBut(Set<Name> kept) throws IOException {
        TreeRemoval.remove(ready());
        if (isGone()) {
            return;
        }
        for (Name inside : directory.list()) {
            if (!kept.contains(inside)) {
                removeInside(directory.entry(inside));
            }
        }
        if (kept.isEmpty()) {
            destination.entry(name).removeDirectory();
        }
    }

    private void removeInside(Entry entry) throws IOException {
        if (WorkspaceLayout.isCheckpoint(entry.name()) && entry.statIfExists().isPresent()) {
            // Without root it is emptied file by file, and must not pass for a checkpoint meanwhile.
            Entry renamed = directory.entry(WorkspaceLayout.freshName());
            entry.renameTo(renamed);
            TreeRemoval.remove(renamed);
        } else {
            TreeRemoval.remove(entry);
        }
    }

    @Override
    public void close() throws IOException {
        try (destination) {
            directory.close();
        }
    }

    /**
     * Takes a read-only snapshot by way of a hidden writable one, since the kernel drops the source's receipt only from
     * those. It needs no directory of its own, which would end up in the snapshot if the source holds the destination.
     */
    public static void snapshotWithoutReceipt(Fd source, Entry snapshot) throws IOException {
        removeAbandoned(snapshot.directory());
        Entry hidden = snapshot.directory().entry(WorkspaceLayout.freshName());
        try (Fd claimed = snapshot.directory().reopenDirectory();
                Cleanup undo = new Cleanup()) {
            claimed.claim(lockPosition(hidden.name()));
            Subvolumes.snapshot(source, hidden, false);
            undo.add(() -> TreeRemoval.remove(hidden));
            try (Fd top = hidden.openDirectory()) {
                Subvolumes.setReadOnly(top, true);
            }
            hidden.renameTo(snapshot);
            undo.cancel();
            Durability.syncFilesystem(claimed);
        }
    }
}
