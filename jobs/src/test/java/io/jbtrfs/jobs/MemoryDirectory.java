package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** A directory of snapshots that exists only in memory, with switches for the ways in which a real one fails. */
public final class MemoryDirectory {
    public enum Fault {
        NONE,
        AWAY,
        /** It cannot be opened, for a reason other than the network. */
        REFUSES,
        /** Nothing can be received, but listing and deleting work. */
        FULL,
        /** The link drops once a replica is published, before the sender hears of it. */
        CUT_AFTER_PUBLISHING,
        /** It takes a replica and shows it, but has stopped writing and will forget it. */
        STOPS_WRITING,
        /** Its own check finds a broken chain. */
        DAMAGED
    }

    public final List<ListedSubvolume> subvolumes = new ArrayList<>();
    public final List<ListedSubvolume> unwritten = new ArrayList<>();
    public final Set<String> unreadable = new HashSet<>();
    public Fault fault = Fault.NONE;
    public Bytes id;
    public Placement placement = Placement.UNKNOWN;
    public int opened;

    private long transaction;

    public MemoryDirectory(String id) {
        this.id = Bytes.of(id);
    }

    /** Adds a snapshot of the subvolume with the given UUID. */
    public ListedSubvolume snapshot(String name, UUID of) {
        return add(Name.of(name), of, null, StoredForm.SUBVOLUME, null);
    }

    public ListedSubvolume replica(ListedSubvolume of) {
        return replica(of.name(), of.streamUuid(), StoredForm.SUBVOLUME);
    }

    public ListedSubvolume replica(Name name, UUID streamUuid, StoredForm stored) {
        return replica(name, streamUuid, stored, null);
    }

    /** Adds a replica that was received on the one with the given stream UUID, or in full. */
    public ListedSubvolume replica(Name name, UUID streamUuid, StoredForm stored, UUID on) {
        Subvolume.Receipt receipt = new Subvolume.Receipt(streamUuid, 1, transaction + 1, Timestamp.ZERO);
        ListedSubvolume parent = find(on).orElse(null);
        return parent == null
                ? add(name, null, receipt, stored, streamUuid)
                : add(name, parent.subvolume().uuid(), receipt, stored, parent.origin());
    }

    public List<String> names() {
        return subvolumes.stream().map(one -> one.name().toString()).toList();
    }

    public Optional<ListedSubvolume> find(UUID streamUuid) {
        return subvolumes.stream()
                .filter(one -> one.streamUuid().equals(streamUuid))
                .findFirst();
    }

    public Listing listing() {
        return new Listing(
                Listing.Kind.DIRECTORY,
                List.copyOf(subvolumes),
                List.of(),
                List.of(),
                1 << 30,
                id,
                !unwritten.isEmpty(),
                placement);
    }

    /** Mounts it again, which loses what was never written. */
    public void remount() {
        subvolumes.removeAll(unwritten);
        unwritten.clear();
    }

    private ListedSubvolume add(Name name, UUID parent, Subvolume.Receipt receipt, StoredForm stored, UUID origin) {
        long now = ++transaction;
        UUID uuid = new UUID(id.hashCode(), now);
        Subvolume subvolume = new Subvolume(
                new HostPath(name.bytes()), name, now, uuid, parent, true, now, 1, now, Timestamp.ZERO, receipt);
        subvolumes.add(new ListedSubvolume(BytePath.of(name), subvolume, false, stored, origin));
        return subvolumes.getLast();
    }
}
