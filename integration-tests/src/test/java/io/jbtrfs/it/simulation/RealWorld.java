package io.jbtrfs.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sectors;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.linux.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;

/**
 * A world of loop-mounted btrfs filesystems, with an encrypted archive on one of them. Stock tools change it and read
 * it. Each backup disk stays mounted at a path of its own, and is bound to the path that the job names.
 */
final class RealWorld implements World {
    private static final long DISK_SIZE = 256 * Lab.MIB;
    private static final int BLOCK = 4096;

    private final Map<Store, Mount> disks = new EnumMap<>(Store.class);
    private final Path nas;
    private final Path usb;
    private final Path empty;
    private final Path keys;
    private final String recipient;
    private final StockRestore archive;
    private Store plugged;

    RealWorld(Lab lab) throws IOException {
        for (Store store : EnumSet.complementOf(EnumSet.of(Store.MOUNT_POINT))) {
            disks.put(store, lab.mount(lab.btrfsImage(DISK_SIZE)));
            Files.createDirectory(directoryOf(store));
        }
        nas = lab.directory();
        usb = disks.get(Store.FIRST_SOURCE).directory("usb");
        empty = lab.directory();
        keys = lab.directory();
        recipient = Program.shell(keys, "age-keygen -o right; age-keygen -o wrong; age-keygen -y right")
                .check()
                .out()
                .strip();
        archive = new StockRestore(
                directoryOf(Store.ARCHIVE), keys.resolve("right"), lab.btrfs().path());
        lab.keep(() -> unbind(nas, usb, directoryOf(Store.FIRST_SOURCE)));
        bind(top(Store.NAS), nas);
        plug(Store.USB_A);
        setLocked(false);
    }

    /** The version in a snapshot or a replica, once its data has been compared with what that version had. */
    static long versionIn(Path subvolume) throws IOException {
        long version = Long.parseLong(Files.readString(subvolume.resolve("version")));
        assertThat(subvolume.resolve("data")).hasBinaryContent(dataOf(version));
        return version;
    }

    /** It is too large to be stored with the metadata, so a full disk has no room for it. */
    private static byte[] dataOf(long version) {
        return Data.noise(version, 4 * BLOCK);
    }

    @Override
    public Endpoint open(Location location, ConnectOptions options) throws IOException {
        return EndpointFactory.open(location, options);
    }

    @Override
    public String snapshotsOf(Store source) {
        return directoryOf(source).toString();
    }

    @Override
    public String subvolumeOf(Store source) {
        return top(source).resolve(HOME).toString();
    }

    @Override
    public String locationOf(Destination destination) {
        return switch (destination) {
            case NAS -> nas.resolve("backups").toString();
            case USB -> usb.resolve("backups").toString();
            case ARCHIVE -> "archive:" + directoryOf(Store.ARCHIVE);
        };
    }

    @Override
    public String archiveKeys() {
        return "recipient = '%s'\nidentity = '%s'\n".formatted(recipient, keys.resolve("identity"));
    }

    @Override
    public List<Entry> contents(Store store) throws IOException {
        if (store == Store.ARCHIVE) {
            return archive.contents();
        }
        List<Entry> entries = new ArrayList<>();
        if (store != Store.MOUNT_POINT || plugged == store) {
            for (String name : Trees.names(directoryOf(store))) {
                if (!name.startsWith(".")) {
                    entries.add(new Entry(name, versionIn(directoryOf(store).resolve(name)), null, true));
                }
            }
        }
        entries.sort(Comparator.comparingLong(Entry::version));
        return entries;
    }

    @Override
    public void write(Store source, String series, long version, boolean badSector) throws IOException {
        Path live = top(source).resolve(series);
        if (!Files.exists(live)) {
            Btrfs.create(live);
        }
        Files.writeString(live.resolve("version"), Long.toString(version));
        Files.write(live.resolve("data"), dataOf(version));
        Files.deleteIfExists(live.resolve("bad"));
        if (badSector) {
            byte[] block = Data.noise(-version, BLOCK);
            Files.write(live.resolve("bad"), Arrays.copyOf(block, 4 * BLOCK));
            Btrfs.sync(live);
            // A snapshot shares no cached page, so it reads the change.
            Sectors.erase(disks.get(source).image(), block);
        }
    }

    @Override
    public void snapshot(Store source, String series, String name) throws IOException {
        Btrfs.snapshot(top(source).resolve(series), directoryOf(source).resolve(name));
    }

    @Override
    public void sendToNas(String name, String parent) throws IOException {
        Path snapshots = directoryOf(Store.FIRST_SOURCE);
        Program.btrfs(
                        "send",
                        parent == null ? List.of() : List.of("-p", snapshots.resolve(parent)),
                        snapshots.resolve(name))
                .pipe(Program.btrfs("receive", directoryOf(Store.NAS)))
                .check();
    }

    @Override
    public void remove(Store store, String name) throws IOException {
        Btrfs.delete(directoryOf(store).resolve(name));
    }

    @Override
    public void rollBack(Store source, String name) throws IOException {
        Btrfs.writableSnapshot(directoryOf(source).resolve(name), withoutLive(source));
    }

    @Override
    public void restore(Store source, String name, boolean inPlace) throws IOException {
        Program.btrfs("send", directoryOf(Store.NAS).resolve(name))
                .pipe(Program.btrfs("receive", inPlace ? top(source) : directoryOf(source)))
                .check();
        if (inPlace) {
            Btrfs.setReadOnly(top(source).resolve(name), false);
            Files.move(top(source).resolve(name), withoutLive(source));
        } else {
            rollBack(source, name);
        }
    }

    private Path withoutLive(Store source) throws IOException {
        Path live = top(source).resolve(HOME);
        if (Files.exists(live)) {
            Btrfs.delete(live);
        }
        return live;
    }

    @Override
    public void setEmptied(boolean emptied) throws IOException {
        if (emptied) {
            bind(empty, directoryOf(Store.FIRST_SOURCE));
        } else {
            unbind(directoryOf(Store.FIRST_SOURCE));
        }
    }

    @Override
    public void plug(Store disk) throws IOException {
        unbind(usb);
        Program.of("rm", "-rf", "--one-file-system", directoryOf(Store.MOUNT_POINT))
                .check();
        if (disk == Store.MOUNT_POINT) {
            Files.createDirectory(directoryOf(disk));
        } else if (disk != null) {
            bind(top(disk), usb);
        }
        plugged = disk;
    }

    @Override
    public void setFull(Store disk, boolean full) throws IOException {
        String fill = "for size in 32M 4M 512K 64K 4K; do while fallocate -l $size filler.$((++n)); do :; done; done";
        Program.shell(top(disk), (full ? "n=0; sync -f .; " + fill : "rm filler.*") + "; sync -f .")
                .check();
    }

    /** The filesystem turns read-only under the job's mount, as it does after an error. */
    @Override
    public void setStopped(Store disk, boolean stopped) throws IOException {
        Program.of("mount", "-o", stopped ? "remount,ro" : "remount,rw", top(disk))
                .check();
        if (!stopped && disk == plugged) {
            plug(disk);
        }
    }

    @Override
    public void setLocked(boolean locked) throws IOException {
        Files.copy(
                keys.resolve(locked ? "wrong" : "right"),
                keys.resolve("identity"),
                StandardCopyOption.REPLACE_EXISTING);
    }

    @Override
    public void rot(String name) throws IOException {
        try (FileChannel stream = FileChannel.open(archive.streamOf(name), StandardOpenOption.WRITE)) {
            stream.write(ByteBuffer.allocate(16), stream.size() / 2);
        }
    }

    @Override
    public void truncate(String name) throws IOException {
        try (FileChannel stream = FileChannel.open(archive.streamOf(name), StandardOpenOption.WRITE)) {
            stream.truncate(stream.size() / 2);
        }
    }

    private Path top(Store store) {
        return disks.get(store).path();
    }

    private Path directoryOf(Store store) {
        return store == Store.MOUNT_POINT
                ? usb.resolve("backups")
                : top(store).resolve(Store.SOURCES.contains(store) ? "snapshots" : "backups");
    }

    private static void bind(Path directory, Path point) throws IOException {
        Program.of("mount", "--bind", directory, point).check();
    }

    /** It is lazy because a process that is just being started holds copies of our descriptors for a moment. */
    private static void unbind(Path... points) throws IOException {
        Program.shell(
                        Path.of("/"),
                        "for point; do ! mountpoint -q \"$point\" || umount --lazy \"$point\"; done",
                        List.of(points))
                .check();
    }
}
