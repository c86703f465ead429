package io.jbtrfs.image;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.disk.DataReader;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.files.DirectoryEditor;
import io.jbtrfs.image.files.IllegalChangeException;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.WorkspaceLayout;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Reads and writes the hidden directories of an image that hold checkpoints, as {@link WorkspaceLayout} names them. */
final class Workspaces {
    private static final int LARGEST_STATE = 65_536;

    private final SharedImageState session;
    private final Destination destination;

    Workspaces(SharedImageState session, Destination destination) {
        this.session = session;
        this.destination = destination;
    }

    private List<Name> all() throws IOException {
        List<Name> names = new ArrayList<>();
        Optional<Namespace.InodeId> directory = destination.find();
        for (Name name :
                directory.isEmpty() ? List.<Name>of() : session.namespace().names(directory.get())) {
            if (WorkspaceLayout.isWorkspaceOrReady(name)) {
                names.add(name);
            }
        }
        Collections.sort(names);
        return names;
    }

    List<PartialTransfer> partialTransfers() throws IOException {
        List<PartialTransfer> partials = new ArrayList<>();
        for (Name name : all()) {
            try {
                partialTransfer(name).ifPresent(partials::add);
            } catch (DamagedException _) {
                // A newer release's, most likely. It can be neither resumed nor safely removed.
            }
        }
        return partials;
    }

    /** Empty too if the snapshot has arrived by other means. */
    Optional<PartialTransfer> partialTransfer(Name workspace) throws IOException {
        Namespace.InodeId directory = destination.find(workspace).orElse(null);
        long number = directory == null || directory.isSubvolume() ? 0 : lastCheckpoint(directory);
        if (directory == null || number == 0) {
            return Optional.empty();
        }
        PartialTransfer partial =
                PartialTransfer.decode(workspace, read(inside(directory, WorkspaceLayout.state(number))));
        return destination.contains(partial.identity().name()) ? Optional.empty() : Optional.of(partial);
    }

    /** The subvolume that holds a partial transfer's contents. */
    long checkpointOf(Name workspace) throws IOException {
        Namespace.InodeId directory = destination.find(workspace).orElseThrow();
        Namespace.InodeId checkpoint = inside(directory, WorkspaceLayout.checkpoint(lastCheckpoint(directory)));
        if (!checkpoint.isSubvolume()) {
            throw new IllegalChangeException(
                    "the checkpoint in '" + destination.location().resolve(workspace) + "' is no subvolume");
        }
        return checkpoint.subvolume();
    }

    /** Makes a tree the only checkpoint. The old one becomes garbage. */
    void save(Transaction transaction, PartialTransfer state, long tree) throws IOException {
        Namespace.InodeId existing = destination.find(state.key()).orElse(null);
        long number = existing == null ? 1 : lastCheckpoint(existing) + 1;
        DirectoryEditor editor = existing == null
                ? destination.edit(transaction).createDirectory(state.key(), 0700)
                : empty(transaction, existing);
        editor.createFile(WorkspaceLayout.state(number), state.encode());
        editor.linkSubvolume(WorkspaceLayout.checkpoint(number), tree);
    }

    /** Its subvolumes become garbage. */
    void remove(Transaction transaction, Name workspace) throws IOException {
        Namespace.InodeId place = destination.find(workspace).orElse(null);
        if (place != null) {
            if (!place.isSubvolume()) {
                empty(transaction, place);
            }
            destination.edit(transaction).remove(workspace);
        }
    }

    /** Removes what receivers on a mounted filesystem have left without a checkpoint, and finished transfers. */
    boolean sweep(Transaction transaction) throws IOException {
        boolean any = false;
        for (Name name : all()) {
            if (!session.isLive(name) && isDead(name)) {
                remove(transaction, name);
                any = true;
            }
        }
        return any;
    }

    private boolean isDead(Name workspace) throws IOException {
        Namespace.InodeId place = destination.find(workspace).orElse(null);
        try {
            return place != null
                    && (place.isSubvolume() ? isRemovable(place) : holdsOnlyRemovable(place))
                    && partialTransfer(workspace).isEmpty();
        } catch (DamagedException _) {
            return false;
        }
    }

    /** What 'receive --plain' has left is a tree of directories, which only a mounted receiver clears away. */
    private boolean holdsOnlyRemovable(Namespace.InodeId directory) throws IOException {
        Namespace namespace = session.namespace();
        for (Name name : namespace.names(directory)) {
            Namespace.InodeId place = namespace.step(directory, name).orElse(null);
            if (place != null && !isRemovable(place)) {
                return false;
            }
        }
        return true;
    }

    private boolean isRemovable(Namespace.InodeId place) throws IOException {
        Namespace namespace = session.namespace();
        return place.isSubvolume()
                ? namespace.linksIn(place.subvolume()).isEmpty() && namespace.defaultSubvolume() != place.subvolume()
                : namespace.inode(place).type() != FileType.DIRECTORY;
    }

    private DirectoryEditor empty(Transaction transaction, Namespace.InodeId directory) throws IOException {
        if (!holdsOnlyRemovable(directory)) {
            throw new IOException("a draft in '" + destination.location() + "' holds more than jbtrfs put there;"
                    + " mount the image and remove it");
        }
        DirectoryEditor editor = new DirectoryEditor(transaction, directory, SharedImageState.now());
        for (Name name : session.namespace().names(directory)) {
            editor.remove(name);
        }
        return editor;
    }

    private long lastCheckpoint(Namespace.InodeId directory) throws IOException {
        return WorkspaceLayout.lastCheckpoint(session.namespace().names(directory));
    }

    private Namespace.InodeId inside(Namespace.InodeId directory, Name name) throws IOException {
        return session.namespace()
                .step(directory, name)
                .orElseThrow(() ->
                        new DamagedException("a partial transfer in '" + destination.location() + "' lacks " + name));
    }

    private Bytes read(Namespace.InodeId file) throws IOException {
        Filesystem filesystem = session.filesystem();
        InodeItem inode = session.namespace().inode(file);
        if (inode.type() != FileType.REGULAR || inode.size() > LARGEST_STATE) {
            throw new DamagedException(
                    "the state of a partial transfer in '" + destination.location() + "' is no small file");
        }
        byte[] contents = new byte[(int) inode.size()];
        FileLayout layout = new FileLayout(filesystem.cursor(file.subvolume()), file.inode());
        try (DataReader reader = new DataReader(filesystem, filesystem)) {
            for (int at = 0, length; at < contents.length; at += length) {
                FileExtent extent = layout.at(at);
                length = (int) Math.min(extent.end(), contents.length) - at;
                if (extent instanceof FileExtent.Inline inline) {
                    reader.decode(inline).get(contents, 0, length);
                } else if (extent instanceof FileExtent.Regular regular) {
                    boolean summed = (inode.flags() & InodeFlags.NODATASUM) == 0;
                    reader.readDecoded(filesystem.chunks(), regular, at, ByteBuffer.wrap(contents, at, length), summed);
                }
            }
        }
        return Bytes.copyOf(contents);
    }
}
