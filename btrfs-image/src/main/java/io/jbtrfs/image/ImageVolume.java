package io.jbtrfs.image;

import io.jbtrfs.image.cow.Roots;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.RootLink;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A directory in an image. */
final class ImageVolume implements Volume {
    private final SharedImageState session;
    private final Destination destination;
    private final Workspaces workspaces;
    private final BytePath scope;
    private final Closeable onClose;

    ImageVolume(SharedImageState session, Destination destination, Reach reach, Closeable onClose) {
        this.session = session;
        this.destination = destination;
        this.workspaces = new Workspaces(session, destination);
        this.scope = reach == Reach.MOUNT ? BytePath.TOP : destination.path();
        this.onClose = onClose;
    }

    @Override
    public HostPath location() {
        return destination.location();
    }

    @Override
    public List<Subvolume> list() throws IOException {
        synchronized (session) {
            Namespace.InodeId directory = destination.find().orElse(null);
            if (directory == null) {
                return List.of();
            }
            SortedMap<Name, Subvolume> subvolumes = new TreeMap<>();
            for (RootLink link : session.namespace().linksIn(directory.subvolume())) {
                if (link.directory() == directory.inode() && !link.name().isReserved()) {
                    subvolumes.put(link.name(), describe(link.child(), link.name()));
                }
            }
            return List.copyOf(subvolumes.values());
        }
    }

    private Subvolume describe(long id, Name name) throws IOException {
        return session.filesystem().requireRoot(id).describe(location().resolve(name), name);
    }

    @Override
    public boolean contains(Name name) throws IOException {
        synchronized (session) {
            return destination.contains(name);
        }
    }

    @Override
    public List<Subvolume> find(UUID uuid) throws IOException {
        synchronized (session) {
            List<Subvolume> copies = new ArrayList<>();
            List<Subvolume> owners = new ArrayList<>();
            for (RootItem root : new Namespace(session.filesystem(uuid)).rootsKnownAs(uuid)) {
                session.describe(root, scope).ifPresent((uuid.equals(root.receivedUuid()) ? copies : owners)::add);
            }
            copies.addAll(owners);
            return copies;
        }
    }

    @Override
    public boolean wasEdited(Subvolume replica) throws IOException {
        synchronized (session) {
            Subvolume.Receipt receipt = replica.receipt();
            return receipt != null
                    && ImageSnapshot.wasEditedAfter(receipt.moment(), session.filesystem(), session.rootOf(replica));
        }
    }

    @Override
    public boolean isOriginalDespiteReceipt(Subvolume snapshot) throws IOException {
        synchronized (session) {
            return ImageSnapshot.isOriginal(session, snapshot);
        }
    }

    @Override
    public Timestamp birthOf(Subvolume subvolume) throws IOException {
        synchronized (session) {
            Filesystem filesystem = session.filesystem();
            try {
                ItemCursor items = new TreeCursor(
                        filesystem, filesystem.block(session.rootOf(subvolume).pointer()));
                return Inode.find(items, ObjectId.TOP_DIRECTORY)
                        .map(top -> top.item().otime())
                        .orElse(Timestamp.ZERO);
            } catch (DamagedException _) {
                // One damaged subvolume must not hide the others from a listing.
                return Timestamp.ZERO;
            }
        }
    }

    @Override
    public Snapshot open(Subvolume subvolume) throws IOException {
        return ImageSnapshot.open(session, subvolume, () -> {});
    }

    @Override
    public Draft begin(Identity identity, @Nullable Subvolume parent) throws IOException {
        synchronized (session) {
            session.filesystem(identity.uuid());
            sweep();
            destination.requireFree(identity.name());
            long source = parent == null ? 0 : session.rootOf(parent).id();
            return ImageDraft.start(session, destination, identity, source, null);
        }
    }

    private void sweep() throws IOException {
        destination.requireWritable();
        session.free(workspaces::sweep);
    }

    @Override
    public List<PartialTransfer> partialTransfers() throws IOException {
        synchronized (session) {
            return workspaces.partialTransfers();
        }
    }

    @Override
    public Draft resume(PartialTransfer partial) throws IOException {
        synchronized (session) {
            session.filesystem(partial.identity().uuid());
            requireUnowned(partial);
            if (!workspaces.partialTransfer(partial.key()).equals(Optional.of(partial))) {
                throw new OccupiedException(describe(partial) + " has changed meanwhile; try again");
            }
            sweep();
            return ImageDraft.start(
                    session, destination, partial.identity(), workspaces.checkpointOf(partial.key()), partial.key());
        }
    }

    @Override
    public void discard(PartialTransfer partial) throws IOException {
        synchronized (session) {
            requireUnowned(partial);
            destination.requireWritable();
            if (!partial.key().isReserved()
                    || workspaces.partialTransfer(partial.key()).isEmpty()) {
                throw new IOException(describe(partial) + " has gone");
            }
            session.free(transaction -> {
                workspaces.remove(transaction, partial.key());
                return true;
            });
        }
    }

    private void requireUnowned(PartialTransfer partial) throws IOException {
        if (session.isLive(partial.key())) {
            throw new OccupiedException(describe(partial) + " is in use by another receiver");
        }
    }

    private String describe(PartialTransfer partial) {
        return "the partial transfer of '"
                + location().resolve(partial.identity().name()) + "'";
    }

    @Override
    public Subvolume takeSnapshot(Subvolume source, Name name) throws IOException {
        synchronized (session) {
            destination.requireFree(name);
            RootItem original = session.rootOf(source);
            session.change(null, transaction -> {
                transaction.prepareToAdd();
                Tree copy = new Roots(transaction).snapshot(transaction.tree(original.id()), SharedImageState.now());
                copy.item().inheritHistory(original);
                copy.item().makeReadOnly();
                destination.edit(transaction).linkSubvolume(name, copy.id());
                transaction.commit();
            });
            return describe(destination.find(name).orElseThrow().subvolume(), name);
        }
    }

    @Override
    public void delete(Name name) throws IOException {
        synchronized (session) {
            String obstacle = obstacleToDeleting(name);
            if (obstacle != null) {
                throw new IOException("cannot delete '" + location().resolve(name) + "': " + obstacle);
            }
            destination.requireWritable();
            session.free(transaction -> {
                destination.edit(transaction).remove(name);
                return true;
            });
        }
    }

    private @Nullable String obstacleToDeleting(Name name) throws IOException {
        Namespace.InodeId place = destination.find(name).orElse(null);
        if (place == null || !place.isSubvolume()) {
            return destination.contains(name) ? "it is not a subvolume" : "No such file or directory";
        }
        List<RootLink> nested = session.namespace().linksIn(place.subvolume());
        if (!nested.isEmpty()) {
            return "it holds the subvolume '" + nested.getFirst().name() + "'; delete that first";
        }
        if (session.namespace().defaultSubvolume() == place.subvolume()) {
            return "it is the default subvolume";
        }
        return session.isPinned(place.subvolume()) ? "it is being read" : null;
    }

    @Override
    public long freeBytes() throws IOException {
        return session.filesystem().freeBytes();
    }

    @Override
    public void close() throws IOException {
        onClose.close();
    }
}
