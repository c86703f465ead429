package io.jbtrfs.image;

import io.jbtrfs.image.disk.FileDevice;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.linux.BlockDevice;
import io.jbtrfs.linux.BlockDevice.Backing;
import io.jbtrfs.linux.BlockDevice.FileId;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the kernel is using an image, which it does without regard to our lock.
 *
 * <p>A file that nobody else has open is not attached. Otherwise each loop device is asked for its file. One that cannot
 * be asked counts as attached if it is as large as the image, unless something shows that it holds another.
 */
final class ImageUsers implements Closeable {
    /** A loop device goes away a moment after its filesystem is unmounted. */
    private static final int DETACH_CHECKS = 10;

    private static final String UNMOUNT = "; unmount it, or name the mount point instead";

    /** Who else has the file open. */
    enum Sharing {
        NOBODY,
        /** Something that is not jbtrfs. */
        ANOTHER_PROGRAM,
        /** The file may be a view of one on another filesystem, under whose identity it could be attached. */
        HIDDEN,
        UNKNOWN
    }

    private record Use(boolean isMount, String description) {}

    private final Fd file;
    private final HostPath path;
    private final Supplier<Sharing> sharing;
    private final FileId identity;
    private final UUID metadataUuid;
    private final long filesystemSize;

    /** The devices that there were when the image was first found unused. */
    private List<BlockDevice> cleared = List.of();

    private @Nullable Fd exclusiveUse;

    /** The descriptor stays the caller's. */
    ImageUsers(Fd file, HostPath path, Supplier<Sharing> sharing) throws IOException {
        this.file = file;
        this.path = path;
        this.sharing = sharing;
        this.identity = FileId.of(file.stat());
        Superblock superblock = Superblock.read(new FileDevice(file, path));
        this.metadataUuid = superblock.metadataUuid();
        this.filesystemSize = superblock.deviceSize() & -1024;
    }

    /** Refuses an image that the kernel has. A block device cannot be mounted from then on. */
    void reserve() throws IOException {
        List<BlockDevice> devices = BlockDevice.all();
        requireUnused(0);
        cleared = devices == null ? List.of() : devices;
        if (isBlockDevice() && exclusiveUse == null) {
            exclusiveUse = openExclusively();
            if (exclusiveUse == null) {
                throw new IOException("cannot write to '" + path + "': it is mounted or otherwise in use" + UNMOUNT);
            }
        }
    }

    /** For use between writes. It leaves out the devices that are too small to mount the image from. */
    void requireStillUnused() throws IOException {
        requireUnused(filesystemSize);
    }

    private void requireUnused(long smallest) throws IOException {
        Use use = findUse(smallest);
        for (int check = 0; use != null && check < DETACH_CHECKS; check++) {
            pause(50);
            use = findUse(smallest);
        }
        if (use != null) {
            throw new IOException("cannot write to '" + path + "': " + use.description);
        }
    }

    /** The kernel writes to a mounted device past the cache that we would read. A file at least stays coherent. */
    void checkBeforeReading(Consumer<String> notices) throws IOException {
        Use use = findUse(filesystemSize);
        boolean isMounted = use != null && use.isMount;
        if (isBlockDevice() && (isMounted || (!BlockDevice.areMountsVisible() && staysBusy()))) {
            throw new IOException("cannot read '" + path + "': it is mounted; name the mount point instead");
        }
        if (isMounted) {
            notices.accept("'" + path + "' is mounted, so this fails if it is changed meanwhile");
        }
    }

    /** Another reader may be asking the same. */
    private boolean staysBusy() throws IOException {
        for (int check = 0; check < DETACH_CHECKS; check++) {
            try (Fd exclusive = openExclusively()) {
                if (exclusive != null) {
                    return false;
                }
            }
            pause(50);
        }
        return true;
    }

    private @Nullable Fd openExclusively() throws IOException {
        try {
            return file.reopen(Open.READ | Open.EXCLUSIVE);
        } catch (ErrnoException e) {
            if (e.is(Errno.EBUSY)) {
                return null;
            }
            throw e.during("open '" + path + "'");
        }
    }

    private @Nullable Use findUse(long smallest) throws IOException {
        Sharing others = isBlockDevice() ? Sharing.UNKNOWN : sharing.get();
        if (others == Sharing.NOBODY) {
            return null;
        }
        List<BlockDevice> devices = BlockDevice.all();
        if (devices == null) {
            return others == Sharing.ANOTHER_PROGRAM
                    ? new Use(false, "another program has it open, so it may be mounted" + UNMOUNT)
                    : null;
        }
        for (BlockDevice device : devices) {
            Use use = device.size() < smallest ? null : useThrough(device, devices, others);
            if (use != null) {
                return use;
            }
        }
        return null;
    }

    private @Nullable Use useThrough(BlockDevice device, List<BlockDevice> all, Sharing others) throws IOException {
        Backing backing = device.isLoop() ? device.attachedTo() : null;
        if (backing != null && backing.identity().equals(identity)) {
            return use(device);
        }
        if (isBlockDevice()) {
            return metadataUuid.equals(device.mountedBtrfs()) && mayHaveOurBytes(device, all) ? use(device) : null;
        }
        if (!device.isLoop()) {
            return null;
        }
        UUID mounted = device.mountedBtrfs();
        if (backing != null && isAnotherFile(backing, metadataUuid.equals(mounted), others)) {
            return null;
        }
        boolean suspect = mounted != null
                ? mounted.equals(metadataUuid)
                : device.size() >= filesystemSize && device.size() <= file.length();
        return suspect && (others == Sharing.ANOTHER_PROGRAM || !cleared.contains(device))
                ? new Use(
                        mounted != null,
                        "it seems to be mounted or attached, through /dev/" + device.name()
                                + ", whose file cannot be told from it" + UNMOUNT)
                : null;
    }

    /** Whether to believe that a file with another identity is not ours. */
    private boolean isAnotherFile(Backing backing, boolean holdsOurBtrfs, Sharing others) {
        boolean mayBeAnotherView = holdsOurBtrfs && !backing.identity().device().equals(identity.device());
        return switch (others) {
            case NOBODY, UNKNOWN -> true;
            case HIDDEN -> !mayBeAnotherView;
            case ANOTHER_PROGRAM -> backing.isCertain() && !mayBeAnotherView;
        };
    }

    /** Tells our block device, and other ways to the same bytes, from a copy. */
    private boolean mayHaveOurBytes(BlockDevice other, List<BlockDevice> all) {
        Backing ours = null;
        for (BlockDevice device : all) {
            ours = device.is(identity) ? device.origin(all) : ours;
        }
        Backing theirs = other.origin(all);
        return ours == null
                || theirs == null
                || (ours.identity().equals(theirs.identity()) && ours.offset() == theirs.offset());
    }

    private static Use use(BlockDevice device) {
        String node = "/dev/" + device.name();
        return device.mountedBtrfs() != null
                ? new Use(true, "it is mounted, through " + node + UNMOUNT)
                : new Use(
                        false,
                        "it is attached to " + node + "; unmount that if it is mounted, or detach it with 'losetup -d "
                                + node + "'");
    }

    private boolean isBlockDevice() {
        return identity.inode() == 0;
    }

    static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for an image");
        }
    }

    @Override
    public void close() throws IOException {
        if (exclusiveUse != null) {
            exclusiveUse.close();
        }
    }
}
