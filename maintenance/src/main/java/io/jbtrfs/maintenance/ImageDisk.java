package io.jbtrfs.maintenance;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.DeviceErrors;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.LittleEndian;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** Reads an unmounted filesystem as a {@link Disk}, and keeps it locked meanwhile. */
public final class ImageDisk implements Disk {
    private static final int DEVICE_STATISTICS = 249;

    private final Filesystem filesystem;
    private final BytePath inside;
    private final Closeable lock;

    private ImageDisk(Filesystem filesystem, BytePath inside, Closeable lock) {
        this.filesystem = filesystem;
        this.inside = inside;
        this.lock = lock;
    }

    public static ImageDisk open(HostPath path, BytePath inside, ImageOptions options) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Image image = cleanup.add(Image.open(path, options));
            ImageDisk disk = new ImageDisk(image.blocks(), inside, image);
            cleanup.cancel();
            return disk;
        }
    }

    /** The image stays the caller's. */
    public static ImageDisk around(Image image) throws IOException {
        return new ImageDisk(image.blocks(), BytePath.TOP, () -> {});
    }

    public Filesystem filesystem() {
        return filesystem;
    }

    @Override
    public HostPath path() {
        return filesystem.path().resolve(inside);
    }

    @Override
    public UUID uuid() {
        return filesystem.superblock().fsid();
    }

    /** Those that were named, by id. */
    public Map<Long, Device> devicesAtHand() throws IOException {
        Map<Long, Device> byId = new TreeMap<>();
        for (Device device : filesystem.devices()) {
            byId.put(Superblock.read(device).deviceId(), device);
        }
        return byId;
    }

    @Override
    public List<DeviceInfo> devices() throws IOException {
        Map<Long, Device> atHand = devicesAtHand();
        List<DeviceInfo> devices = new ArrayList<>();
        TreeCursor items = tree(TreeId.CHUNK);
        for (boolean more = items.first(TreeId.DEVICE_ITEMS, DiskType.DEVICE_ITEM); more; more = items.nextOfKind()) {
            items.requireSize(24);
            Device device = atHand.get(items.offset());
            devices.add(new DeviceInfo(
                    items.offset(),
                    device == null ? null : device.path(),
                    LittleEndian.i64(items.buffer(), items.start() + 8),
                    LittleEndian.i64(items.buffer(), items.start() + 16)));
        }
        return devices;
    }

    @Override
    public DeviceErrors errors(long device) throws IOException {
        TreeCursor item = tree(TreeId.DEVICE);
        if (!item.find(0, DEVICE_STATISTICS, device)) {
            return DeviceErrors.NONE;
        }
        item.requireSize(DeviceErrors.SIZE);
        return DeviceErrors.parse(item.buffer(), item.start());
    }

    @Override
    public boolean hasTree(long id) throws IOException {
        return filesystem.root(id).isPresent();
    }

    @Override
    public TreeCursor tree(long id) throws IOException {
        return filesystem.cursor(id);
    }

    @Override
    public Namespace.InodeId inodeId() throws IOException {
        return new Namespace(filesystem)
                .resolve(inside)
                .orElseThrow(() -> new IOException("cannot open '" + path() + "': No such file or directory"));
    }

    @Override
    public List<ExtentUser> usersOf(long address, boolean wholeExtent) throws IOException {
        return new BackReferences(filesystem).usersOf(address, 1, wholeExtent);
    }

    @Override
    public long storedBytes() throws IOException {
        long stored = 0;
        for (Chunk chunk : filesystem.chunks().all()) {
            stored += filesystem.usedIn(chunk) * chunk.copies();
        }
        return stored;
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
