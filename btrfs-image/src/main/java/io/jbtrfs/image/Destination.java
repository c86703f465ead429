package io.jbtrfs.image;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.files.DirectoryEditor;
import io.jbtrfs.image.files.IllegalChangeException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A directory in an image, which need not exist until something is put in it. Callers hold the session's monitor. */
final class Destination {
    private final SharedImageState session;
    private final BytePath path;

    Destination(SharedImageState session, BytePath path) {
        this.session = session;
        this.path = path;
    }

    BytePath path() {
        return path;
    }

    HostPath location() {
        return session.path().resolve(path);
    }

    /** The last directory on the way that exists, and the names that are missing below it. */
    private record Way(Namespace.InodeId reached, List<Name> missing) {}

    private Way walk() throws IOException {
        Namespace namespace = session.namespace();
        List<Name> names = path.names();
        Namespace.InodeId place = Namespace.InodeId.TOP;
        BytePath walked = BytePath.TOP;
        for (int i = 0; i < names.size(); i++) {
            if (!namespace.contains(place, names.get(i))) {
                return new Way(place, names.subList(i, names.size()));
            }
            walked = walked.resolve(names.get(i));
            place = namespace.step(place, names.get(i)).orElse(null);
            FileType type = place == null ? null : namespace.inode(place).type();
            if (place == null || type != FileType.DIRECTORY) {
                throw new IllegalChangeException("'" + session.path().resolve(walked) + "' is not a directory, but "
                        + (type == null ? "the stub of a nested subvolume" : "a " + type.label()));
            }
        }
        return new Way(place, List.of());
    }

    /** Empty if it is still to be made. */
    Optional<Namespace.InodeId> find() throws IOException {
        Way way = walk();
        return way.missing.isEmpty() ? Optional.of(way.reached) : Optional.empty();
    }

    boolean contains(Name name) throws IOException {
        Optional<Namespace.InodeId> place = find();
        return place.isPresent() && session.namespace().contains(place.get(), name);
    }

    Optional<Namespace.InodeId> find(Name name) throws IOException {
        Optional<Namespace.InodeId> place = find();
        return place.isPresent() ? session.namespace().step(place.get(), name) : place;
    }

    void requireFree(Name name) throws IOException {
        if (contains(name)) {
            throw new NameTakenException(location().resolve(name));
        }
        requireWritable();
    }

    void requireWritable() throws IOException {
        if (session.filesystem().requireRoot(walk().reached.subvolume()).isReadOnly()) {
            throw new IllegalChangeException("cannot change '" + location() + "': it is in a read-only subvolume");
        }
    }

    /** Makes the missing directories, so there must be a commit before this is called again. */
    DirectoryEditor edit(Transaction transaction) throws IOException {
        Way way = walk();
        DirectoryEditor editor = new DirectoryEditor(transaction, way.reached, SharedImageState.now());
        for (Name name : way.missing) {
            editor = editor.createDirectory(name, 0755);
        }
        return editor;
    }
}
