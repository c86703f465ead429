package io.jbtrfs.it.simulation;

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
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** A directory of subvolumes, or an archive, that exists only in memory. Its callers lock the {@link MemoryWorld}. */
final class MemoryStore {
    /** A subvolume or an archived stream. */
    static final class Item {
        Subvolume subvolume;
        long version;
        boolean badSector;
        UUID origin;

        /** The stream that an archived one builds on. */
        Item needs;

        boolean damaged;
        boolean damageIsListed;

        /** False for a replica that is shown by a filesystem which could not write it. */
        boolean onDisk = true;

        String name() {
            return subvolume.name().toString();
        }

        /** The first entry of its chain that a listing shows to be damaged, or null. */
        Item listedBreak() {
            Item above = needs == null ? null : needs.listedBreak();
            return above == null && damageIsListed ? this : above;
        }
    }

    /** All that a stream carries. The parent is null in a full one. */
    record Payload(UUID parent, long version, long transid) {}

    final Store store;
    final List<Item> items = new ArrayList<>();

    /** The live subvolumes of a source, by series. */
    final Map<String, Item> live = new HashMap<>();

    int capacity = Integer.MAX_VALUE;
    boolean aboutToStop;
    boolean stopped;
    boolean locked;

    private final Placement placement;
    private final String identity;
    private long transaction;

    MemoryStore(Store store, String identity, Placement placement) {
        this.store = store;
        this.identity = identity;
        this.placement = placement;
    }

    Item named(String name) throws IOException {
        return items.stream()
                .filter(one -> one.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IOException("there is no snapshot '" + name + "'"));
    }

    Item liveOf(String series) {
        return live.computeIfAbsent(series, _ -> create(series, null, false, null));
    }

    Item snapshot(Item of, String name, boolean readOnly) {
        Item snapshot = create(name, of.subvolume.uuid(), readOnly, null);
        snapshot.version = of.version;
        snapshot.badSector = of.badSector;
        return snapshot;
    }

    Item add(Item item) throws IOException {
        if (items.stream().anyMatch(one -> one.name().equals(item.name()))) {
            throw new IOException("'" + item.name() + "' exists");
        }
        items.add(item);
        return item;
    }

    Payload send(String name, String parent) throws IOException {
        Item item = named(name);
        UUID parentUuid = parent == null ? null : named(parent).subvolume.streamUuid();
        return new Payload(parentUuid, item.version, item.subvolume.ctransid());
    }

    /** The replica is not in the directory until it is added. */
    Item receive(String name, UUID uuid, Payload stream, UUID follows, boolean readOnly) throws IOException {
        Item parent = stream.parent() == null
                ? null
                : copyOf(stream.parent()).orElseThrow(() -> new IOException("the parent of '" + name + "' is missing"));
        Subvolume.Receipt receipt =
                new Subvolume.Receipt(uuid, stream.transid(), transaction + 1, timeOf(transaction + 1));
        Item replica = create(name, parent == null ? null : parent.subvolume.uuid(), readOnly, receipt);
        Item before = parent == null && store == Store.ARCHIVE ? copyOf(follows).orElse(null) : parent;
        replica.version = stream.version();
        replica.origin = before == null ? replica.subvolume.uuid() : before.origin;
        replica.needs = store == Store.ARCHIVE ? parent : null;
        return replica;
    }

    Listing listing() {
        List<ListedSubvolume> listed = new ArrayList<>();
        for (Item item : items) {
            listed.add(new ListedSubvolume(
                    BytePath.of(item.subvolume.name()),
                    store == Store.ARCHIVE ? asArchived(item, listed.size() + 1) : item.subvolume,
                    false,
                    store == Store.ARCHIVE ? storedForm(item) : StoredForm.SUBVOLUME,
                    item.origin));
        }
        long free = items.size() < capacity ? 1 << 30 : 0;
        return new Listing(
                Listing.Kind.DIRECTORY, listed, List.of(), List.of(), free, Bytes.of(identity), stopped, placement);
    }

    /** An archive has no transactions, and numbers its entries anew in each listing. */
    private static Subvolume asArchived(Item item, long rank) {
        Subvolume own = item.subvolume;
        Subvolume.Receipt receipt = own.receipt();
        return new Subvolume(
                own.location(),
                own.name(),
                0,
                receipt.uuid(),
                parentOf(item),
                true,
                rank,
                rank,
                rank,
                own.otime(),
                new Subvolume.Receipt(receipt.uuid(), receipt.stransid(), rank, receipt.rtime()));
    }

    private static StoredForm storedForm(Item item) {
        Item broken = item.listedBreak();
        return new StoredForm(
                parentOf(item),
                MemoryEndpoint.FULL_SIZE,
                false,
                item.damageIsListed ? "its stream is damaged" : null,
                broken == null ? null : "'" + broken.name() + "' is damaged",
                null,
                null);
    }

    private static UUID parentOf(Item item) {
        return item.needs == null ? null : item.needs.subvolume.streamUuid();
    }

    private Optional<Item> copyOf(UUID streamUuid) {
        return items.stream()
                .filter(one -> one.subvolume.streamUuid().equals(streamUuid))
                .findFirst();
    }

    private Item create(String name, UUID parent, boolean readOnly, Subvolume.Receipt receipt) {
        long now = ++transaction;
        Item item = new Item();
        item.subvolume = new Subvolume(
                HostPath.of("/" + identity + "/" + name),
                Name.of(name),
                256 + now,
                new UUID(identity.hashCode(), now),
                parent,
                readOnly,
                now,
                now,
                now,
                timeOf(now),
                receipt);
        return item;
    }

    /** As on real disks, the times of subvolumes follow the true clock and not the one that a run is given. */
    private static Timestamp timeOf(long transaction) {
        return new Timestamp(1_800_000_000 + transaction, 0);
    }
}
