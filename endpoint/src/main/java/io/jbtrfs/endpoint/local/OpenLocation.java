package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds, lists and opens the snapshots at a location, for one operation. Closing it closes all that it has opened. */
public final class OpenLocation implements Closeable {
    private final SnapshotDirectory directory;
    private final @Nullable Name only;
    private final @Nullable Subvolume lone;
    private final Map<BytePath, Volume> volumes = new HashMap<>();
    private final Map<BytePath, List<Subvolume>> contents = new HashMap<>();
    private final Cleanup opened = new Cleanup();

    private OpenLocation(SnapshotDirectory directory, @Nullable Name only, @Nullable Subvolume lone) {
        this.directory = directory;
        this.only = only;
        this.lone = lone;
        opened.add(directory);
    }

    static OpenLocation ofDirectory(SnapshotDirectory directory) {
        return new OpenLocation(directory, null, null);
    }

    static OpenLocation ofSnapshot(SnapshotDirectory above, Name name) {
        return new OpenLocation(above, name, null);
    }

    /** A snapshot with nothing around it in reach. The directory is any that can open it. */
    static OpenLocation ofLoneSnapshot(SnapshotDirectory near, Subvolume snapshot) {
        return new OpenLocation(near, snapshot.name(), snapshot);
    }

    Listing list() throws IOException {
        if (!directory.exists()) {
            return new Listing(
                    Listing.Kind.ABSENT,
                    List.of(),
                    List.of(),
                    List.of(),
                    volume(BytePath.TOP).freeBytes(),
                    Bytes.EMPTY,
                    false,
                    directory.placement());
        }
        directory.settle();
        List<ListedSubvolume> all = new ArrayList<>();
        addSubvolumes(BytePath.TOP, all);
        if (only == null) {
            for (Name number : directory.numberedDirectories()) {
                addSubvolumes(BytePath.of(number), all);
            }
        }
        all.sort(Comparator.comparingLong(
                        (ListedSubvolume one) -> one.subvolume().otransid())
                .thenComparingLong(one -> one.subvolume().id()));
        Volume volume = volume(BytePath.TOP);
        if (only == null) {
            return new Listing(
                    Listing.Kind.DIRECTORY,
                    all,
                    List.of(),
                    volume.partialTransfers(),
                    volume.freeBytes(),
                    id(),
                    directory.hasFailed(),
                    directory.placement(),
                    all.isEmpty() ? directory.setting() : Listing.Setting.ORDINARY);
        }
        Predicate<ListedSubvolume> named = one -> one.path().name().equals(only);
        return new Listing(
                Listing.Kind.SNAPSHOT,
                all.stream().filter(named).toList(),
                all.stream().filter(named.negate()).toList(),
                List.of(),
                volume.freeBytes(),
                id(),
                directory.hasFailed(),
                directory.placement());
    }

    /** A volume of its own for each, since snapper may have thousands. */
    private void addSubvolumes(BytePath below, List<ListedSubvolume> all) throws IOException {
        try (Volume volume = directory.openVolume(below)) {
            for (Subvolume subvolume : subvolumesOf(volume)) {
                BytePath path = below.resolve(subvolume.name());
                if (isInReach(path)) {
                    all.add(listed(path, subvolume, volume));
                }
            }
        }
    }

    private static ListedSubvolume listed(BytePath path, Subvolume subvolume, Volume volume) throws IOException {
        if (subvolume.receipt() == null) {
            return new ListedSubvolume(path, subvolume, false);
        }
        boolean edited = volume.wasEdited(subvolume);
        if (volume.isOriginalDespiteReceipt(subvolume)) {
            UUID alias = edited ? null : subvolume.receivedUuid();
            return new ListedSubvolume(path, subvolume.withoutReceipt(), false, StoredForm.SUBVOLUME, null, alias);
        }
        Timestamp birth = volume.birthOf(subvolume);
        UUID origin = birth.equals(Timestamp.ZERO) ? null : new UUID(birth.seconds(), birth.nanos());
        return new ListedSubvolume(path, subvolume, edited, StoredForm.SUBVOLUME, origin);
    }

    private List<Subvolume> subvolumesOf(Volume volume) throws IOException {
        return lone == null ? volume.list() : List.of(lone);
    }

    boolean isMountedAs(UUID filesystem) throws IOException {
        return directory instanceof MountedDirectory mounted
                && Subvolumes.filesystemUuid(mounted.fd()).equals(filesystem);
    }

    Disk openDisk() throws IOException {
        return directory.openDisk();
    }

    Bytes id() throws IOException {
        byte[] digest = Digests.sha256().digest(Bytes.of(directory.identity()).toArray());
        return Bytes.copyOf(digest, 0, ResumeToken.DIRECTORY_ID_SIZE);
    }

    /** The directory, to put something in it or take something out. */
    public Volume volume() throws IOException {
        if (only != null) {
            throw new IOException(
                    "'" + find(BytePath.of(only)).location() + "' is a read-only snapshot; name a directory");
        }
        return volume(BytePath.TOP);
    }

    Snapshot open(BytePath path) throws IOException {
        Subvolume subvolume = find(path);
        if (!subvolume.readOnly()) {
            throw new IOException("'" + subvolume.location() + "' is not read-only; take a read-only snapshot of it");
        }
        return opened.add(volume(path.parent()).open(subvolume));
    }

    void delete(BytePath path) throws IOException {
        Subvolume subvolume = find(path);
        if (lone != null) {
            throw new RefusedException("the directory that holds '" + subvolume.location() + "' is out of reach");
        }
        volume(path.parent()).delete(subvolume.name());
    }

    private Subvolume find(BytePath path) throws IOException {
        if (!isInReach(path)) {
            throw new RefusedException("'" + path + "' is not one of this location's snapshots");
        }
        Volume volume = volume(path.parent());
        List<Subvolume> subvolumes = contents.get(path.parent());
        if (subvolumes == null) {
            subvolumes = subvolumesOf(volume);
            contents.put(path.parent(), subvolumes);
        }
        return subvolumes.stream()
                .filter(subvolume -> subvolume.name().equals(path.name()))
                .findFirst()
                .orElseThrow(() -> new IOException(
                        "there is no snapshot '" + volume.location().resolve(path.name()) + "'"));
    }

    private boolean isInReach(BytePath path) {
        if (path.isTop() || path.name().isReserved()) {
            return false;
        }
        return path.parent().isTop() || (only == null && ListedSubvolume.isSnapperPath(path));
    }

    private Volume volume(BytePath below) throws IOException {
        Volume volume = volumes.get(below);
        if (volume == null) {
            if (!below.isTop() && !directory.numberedDirectories().contains(below.name())) {
                throw new IOException("there is no directory '"
                        + volume(BytePath.TOP).location().resolve(below) + "'");
            }
            volume = opened.add(directory.openVolume(below));
            volumes.put(below, volume);
        }
        return volume;
    }

    @Override
    public void close() throws IOException {
        opened.close();
    }
}
