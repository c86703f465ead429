package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.Entry;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A world whose disks exist only in memory. Its locations are remote, so that the product looks for no local path. */
final class MemoryWorld implements World {
    private final Map<Store, MemoryStore> stores = new EnumMap<>(Store.class);
    private final MemoryStore cover = new MemoryStore(Store.FIRST_SOURCE, "cover", placement(Store.FIRST_SOURCE, 0));
    private Store usb = Store.USB_A;
    private boolean emptied;

    MemoryWorld() {
        for (Store store : Store.values()) {
            Placement placement = switch (store) {
                case ARCHIVE -> Placement.UNKNOWN;
                case MOUNT_POINT -> placement(Store.FIRST_SOURCE, 2);
                case FIRST_SOURCE, SECOND_SOURCE, NAS, USB_A, USB_B -> placement(store, 1);
            };
            stores.put(store, new MemoryStore(store, store.name(), placement));
        }
    }

    private static Placement placement(Store filesystem, int depth) {
        return new Placement(
                new UUID(1, filesystem.name().hashCode()),
                new UUID(2, filesystem.name().hashCode()),
                depth,
                false);
    }

    /** Where a location leads just now. */
    MemoryStore at(Location location) throws MissingLocationException {
        Store store = switch (location.path().toString()) {
            case "/pool/snapshots" -> location.machine().equals("first") ? Store.FIRST_SOURCE : Store.SECOND_SOURCE;
            case "/pool/usb/backups" -> usb;
            case "/backups" -> Store.NAS;
            case "/archive" -> Store.ARCHIVE;
            default -> null;
        };
        if (store == null) {
            throw new MissingLocationException("'" + location + "' does not exist");
        }
        return visible(store);
    }

    private MemoryStore visible(Store store) {
        return store == Store.FIRST_SOURCE && emptied ? cover : stores.get(store);
    }

    @Override
    public Endpoint open(Location location, ConnectOptions options) {
        return new MemoryEndpoint(location, this);
    }

    @Override
    public String snapshotsOf(Store source) {
        return poolOf(source) + "/snapshots";
    }

    @Override
    public String subvolumeOf(Store source) {
        return poolOf(source) + "/" + HOME;
    }

    private static String poolOf(Store source) {
        return source == Store.FIRST_SOURCE ? "ssh://first/pool" : "ssh://second/pool";
    }

    @Override
    public String locationOf(Destination destination) {
        return switch (destination) {
            case NAS -> "ssh://nas/backups";
            case USB -> "ssh://first/pool/usb/backups";
            case ARCHIVE -> "s3://bucket/archive";
        };
    }

    @Override
    public String archiveKeys() {
        return "";
    }

    @Override
    public List<Entry> contents(Store store) {
        return visible(store).items.stream()
                .filter(one -> one.onDisk)
                .map(one ->
                        new Entry(one.name(), one.version, one.needs == null ? null : one.needs.name(), !one.damaged))
                .toList();
    }

    @Override
    public void write(Store source, String series, long version, boolean badSector) {
        MemoryStore.Item live = stores.get(source).liveOf(series);
        live.version = version;
        live.badSector = badSector;
    }

    @Override
    public void snapshot(Store source, String series, String name) throws IOException {
        MemoryStore pool = stores.get(source);
        pool.add(pool.snapshot(pool.liveOf(series), name, true));
    }

    @Override
    public void sendToNas(String name, String parent) throws IOException {
        stores.get(Store.NAS).add(transfer(Store.FIRST_SOURCE, name, parent, Store.NAS, true));
    }

    @Override
    public void remove(Store store, String name) throws IOException {
        stores.get(store).items.remove(stores.get(store).named(name));
    }

    @Override
    public void rollBack(Store source, String name) throws IOException {
        MemoryStore pool = stores.get(source);
        pool.live.put(HOME, pool.snapshot(pool.named(name), HOME, false));
    }

    @Override
    public void restore(Store source, String name, boolean inPlace) throws IOException {
        MemoryStore.Item fetched = transfer(Store.NAS, name, null, source, !inPlace);
        if (inPlace) {
            stores.get(source).live.put(HOME, fetched);
        } else {
            stores.get(source).add(fetched);
            rollBack(source, name);
        }
    }

    private MemoryStore.Item transfer(Store from, String name, String parent, Store to, boolean readOnly)
            throws IOException {
        MemoryStore sender = stores.get(from);
        return stores.get(to)
                .receive(name, sender.named(name).subvolume.streamUuid(), sender.send(name, parent), null, readOnly);
    }

    @Override
    public void setEmptied(boolean emptied) {
        this.emptied = emptied;
    }

    @Override
    public void plug(Store disk) {
        usb = disk;
    }

    /** Deleting a replica makes room for another. */
    @Override
    public void setFull(Store disk, boolean full) {
        stores.get(disk).capacity = full ? stores.get(disk).items.size() : Integer.MAX_VALUE;
    }

    /** The filesystem gives up at its next write, which it still shows. */
    @Override
    public void setStopped(Store disk, boolean stopped) {
        MemoryStore store = stores.get(disk);
        store.aboutToStop = stopped;
        store.stopped = false;
        store.items.removeIf(one -> !one.onDisk);
    }

    @Override
    public void setLocked(boolean locked) {
        stores.get(Store.ARCHIVE).locked = locked;
    }

    @Override
    public void rot(String name) throws IOException {
        stores.get(Store.ARCHIVE).named(name).damaged = true;
    }

    @Override
    public void truncate(String name) throws IOException {
        rot(name);
        stores.get(Store.ARCHIVE).named(name).damageIsListed = true;
    }
}
