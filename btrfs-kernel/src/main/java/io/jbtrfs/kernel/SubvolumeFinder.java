package io.jbtrfs.kernel;

import io.jbtrfs.kernel.ioctl.RootTrees;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Finds subvolumes by UUID below one directory, which it borrows. */
final class SubvolumeFinder {
    private final Fd scope;
    private final HostPath location;
    private final Map<UUID, BytePath> found = new HashMap<>();

    SubvolumeFinder(Fd scope, HostPath location) {
        this.scope = scope;
        this.location = location;
    }

    /** Those received as the UUID, then the one that owns it. */
    List<Subvolume> find(UUID uuid) throws IOException {
        List<Subvolume> matches = new ArrayList<>();
        for (BytePath path : candidates(uuid)) {
            describe(path)
                    .filter(match -> uuid.equals(match.receivedUuid()) || uuid.equals(match.uuid()))
                    .ifPresent(matches::add);
        }
        matches.sort(Comparator.comparing(match -> !uuid.equals(match.receivedUuid())));
        return matches;
    }

    private Collection<BytePath> candidates(UUID uuid) throws IOException {
        try {
            return fromUuidTree(uuid);
        } catch (ErrnoException e) {
            // Without root, or on a filesystem that has no UUID tree yet, each subvolume has to be asked.
            if (e.is(Errno.EPERM, Errno.ENOENT, Errno.ENAMETOOLONG)) {
                return allVisible();
            }
            throw e;
        }
    }

    private Collection<BytePath> fromUuidTree(UUID uuid) throws IOException {
        RootTrees roots = new RootTrees(scope);
        List<Long> ids = roots.idsOf(uuid, ItemType.UUID_RECEIVED);
        ids.addAll(roots.idsOf(uuid, ItemType.UUID_SUBVOLUME));
        Optional<BytePath> base = roots.fromTopLevel(
                Subvolumes.containing(scope, location).id(), scope.stat().inode());
        Set<BytePath> paths = new LinkedHashSet<>();
        for (long id : ids) {
            Optional<BytePath> path = roots.fromTopLevel(id, ObjectId.TOP_DIRECTORY);
            if (base.isPresent() && path.isPresent() && path.get().isWithin(base.get())) {
                paths.add(path.get().relativeTo(base.get()));
            }
        }
        return paths;
    }

    /** Every subvolume that the caller may reach. */
    List<Subvolume> visible() throws IOException {
        List<Subvolume> subvolumes = new ArrayList<>();
        for (BytePath path : allVisible()) {
            describe(path).ifPresent(subvolumes::add);
        }
        return subvolumes;
    }

    private List<BytePath> allVisible() throws IOException {
        List<BytePath> paths = new ArrayList<>(List.of(BytePath.TOP));
        for (int i = 0; i < paths.size(); i++) {
            try (Fd directory = open(paths.get(i)).orElse(null)) {
                for (BytePath nested : directory == null ? List.<BytePath>of() : Subvolumes.nestedIn(directory)) {
                    paths.add(paths.get(i).resolve(nested));
                }
            }
        }
        return paths;
    }

    /** Empty unless the path leads to a subvolume, and that is not hidden. */
    Optional<Subvolume> describe(BytePath path) throws IOException {
        try (Fd top = open(path).orElse(null)) {
            Optional<Subvolume> subvolume =
                    top == null ? Optional.empty() : Subvolumes.describe(top, location.resolve(path));
            subvolume.ifPresent(known -> found.put(known.uuid(), path));
            return subvolume;
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Empty if this finder has not given it. */
    Optional<Fd> reopen(Subvolume subvolume) throws IOException {
        BytePath path = found.get(subvolume.uuid());
        return path == null ? Optional.empty() : open(path);
    }

    private Optional<Fd> open(BytePath path) throws IOException {
        List<Name> names = path.names();
        if (names.stream().anyMatch(Name::isReserved)) {
            return Optional.empty();
        }
        try (Cleanup onTheWay = new Cleanup()) {
            Fd directory = scope;
            for (Name name : names) {
                directory = onTheWay.add(directory.entry(name).open(Open.PATH | Open.DIRECTORY));
            }
            return Optional.of(directory.reopenDirectory());
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOENT, Errno.EACCES, Errno.ENOTDIR, Errno.ELOOP)) {
                return Optional.empty();
            }
            throw e;
        }
    }
}
