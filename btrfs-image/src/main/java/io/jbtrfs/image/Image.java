package io.jbtrfs.image;

import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.FileDevice;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.RootLink;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.UUID;

/**
 * A btrfs in a file or on block devices, used without the kernel's help. It is thread-safe.
 *
 * <p>Paths inside it start at its top level, and never follow a symlink. A reader holds a shared lock from the start. A
 * writer takes its lock on first use, so that it keeps nobody waiting while it waits for a stream. The lock goes when the
 * image, and every volume and snapshot opened from it, have been closed.
 */
public final class Image implements Closeable {
    private final SharedImageState session;
    private final Closeable own;
    private int users;

    Image(SharedImageState session) {
        this.session = session;
        this.own = newUser();
    }

    /** Whether a file or block device starts with a btrfs superblock. Nothing else is ever opened. */
    public static boolean looksLikeBtrfs(HostPath path) throws IOException {
        if (!canHoldImage(Stat.of(path))) {
            return false;
        }
        try (Fd file = Fd.open(path, Open.READ | Open.NONBLOCK)) {
            return looksLikeBtrfs(file, path);
        } catch (ErrnoException e) {
            if (!e.is(Errno.EAGAIN)) {
                throw e;
            }
            // Another run holds a lease for an instant, to see whether the image is attached.
            try (Fd file = Fd.open(path, Open.READ)) {
                return looksLikeBtrfs(file, path);
            }
        }
    }

    /** The descriptor stays the caller's. */
    public static boolean looksLikeBtrfs(Fd file, HostPath path) throws IOException {
        return canHoldImage(file.stat()) && Superblock.isPresentOn(new FileDevice(file, path));
    }

    private static boolean canHoldImage(Stat stat) {
        return stat.type() == FileType.REGULAR || stat.type() == FileType.BLOCK_DEVICE;
    }

    public static Image open(HostPath path, ImageOptions options) throws IOException {
        return open(openDevice(path, options), path, options);
    }

    /** Takes over the descriptor, also when it fails. The path is only for messages. */
    public static Image open(Fd file, HostPath path, ImageOptions options) throws IOException {
        List<Fd> opened = new ArrayList<>(List.of(file));
        try {
            List<ImageLock> locks = new ArrayList<>(List.of(new ImageLock(file, path, options)));
            List<Device> devices =
                    new ArrayList<>(List.of(new FileDevice(file, path, locks.getFirst()::requireStillUnused)));
            for (HostPath other : options.devices()) {
                Fd member = openDevice(other, options);
                opened.add(member);
                // One list of devices serves a whole command, so it may name this one, or those of another filesystem.
                if (!member.stat().isSameFile(file.stat())
                        && areSiblings(devices.getFirst(), new FileDevice(member, other))) {
                    devices.add(new FileDevice(member, other));
                    locks.add(new ImageLock(member, other, options));
                } else {
                    member.close();
                }
            }
            SharedImageState session = new SharedImageState(devices, locks, options, WriteLimits.DEFAULT);
            if (!options.writable()) {
                session.filesystem();
            }
            return new Image(session);
        } catch (IOException | RuntimeException e) {
            Cleanup.after(e, () -> SharedImageState.closeAll(opened));
            throw e;
        }
    }

    private static boolean areSiblings(Device one, Device other) throws IOException {
        return Superblock.read(one).fsid().equals(Superblock.read(other).fsid());
    }

    private static Fd openDevice(HostPath path, ImageOptions options) throws IOException {
        // Opening a FIFO would wait, and opening some devices has effects.
        try (Fd located = Fd.open(path, Open.PATH)) {
            if (!canHoldImage(located.stat())) {
                throw new IOException("'" + path + "' is neither a file nor a block device");
            }
        }
        return Fd.open(path, options.writable() ? Open.READ_WRITE : Open.READ);
    }

    /** What to throw where both ends of a transfer turn out to be one image. */
    public static IOException sendingIntoItself(HostPath image) {
        return new IOException("cannot send from '" + image + "' into itself; save the stream with 'send -f FILE', and"
                + " receive that afterwards");
    }

    /** Makes a new sparse file that only its owner can read, with an empty btrfs in it. It never overwrites. */
    public static void create(HostPath path, long size, ImageFormat format) throws IOException {
        NewImage.create(path, size, format);
    }

    /** Makes the filesystem, and its file, larger. */
    public void resize(long size) throws IOException {
        Filesystem filesystem = session.filesystem();
        long present = filesystem.superblock().deviceSize();
        long aligned = size & -filesystem.sectorSize();
        if (aligned < present) {
            throw new IOException(
                    "cannot resize '" + session.path() + "': it has " + present + " bytes, and can only grow");
        }
        NewImage.requirePossible(session.path(), size);
        session.change(null, transaction -> {
            transaction.growDevice(aligned);
            transaction.commit();
        });
    }

    /** The bytes that the filesystem has on the device that was named. */
    public long size() throws IOException {
        return session.filesystem().superblock().deviceSize();
    }

    /** With {@code createMissing}, a directory that does not exist is empty, and is made when something is put in it. */
    public Volume volume(BytePath directory, Volume.Reach reach, boolean createMissing) throws IOException {
        Destination destination = new Destination(session, directory);
        synchronized (session) {
            if (SharedImageState.isHidden(directory)) {
                throw new IOException(
                        "cannot use '" + destination.location() + "': names like that are reserved for drafts");
            }
            if (!createMissing && destination.find().isEmpty()) {
                throw new IOException("cannot open '" + destination.location() + "': No such file or directory");
            }
            return new ImageVolume(session, destination, reach, newUser());
        }
    }

    /** Empty for the top level, for what is no subvolume, and for what does not exist. */
    public Optional<Subvolume> subvolumeAt(BytePath path) throws IOException {
        synchronized (session) {
            Namespace.InodeId place = session.namespace().resolve(path).orElse(null);
            if (place == null || !place.isSubvolume() || path.isTop() || SharedImageState.isHidden(path)) {
                return Optional.empty();
            }
            return Optional.of(session.filesystem()
                    .requireRoot(place.subvolume())
                    .describe(session.path().resolve(path), path.name()));
        }
    }

    public Snapshot snapshot(BytePath path) throws IOException {
        synchronized (session) {
            Subvolume subvolume = subvolumeAt(path).orElse(null);
            if (subvolume == null) {
                boolean exists = !SharedImageState.isHidden(path)
                        && session.namespace().resolve(path).isPresent();
                throw new IOException("cannot open '" + session.path().resolve(path) + "': "
                        + (path.isTop()
                                ? "name a snapshot inside it; 'jbtrfs list' shows them"
                                : exists ? "it is not a subvolume" : "No such file or directory"));
            }
            Closeable user = newUser();
            try {
                return ImageSnapshot.open(session, subvolume, user);
            } catch (IOException e) {
                Cleanup.after(e, user);
                throw e;
            }
        }
    }

    /** Whether a directory, which may be a subvolume, exists. It fails if something else is in its way. */
    public boolean hasDirectory(BytePath path) throws IOException {
        synchronized (session) {
            return !SharedImageState.isHidden(path)
                    && new Destination(session, path).find().isPresent();
        }
    }

    /** The names of the plain directories in one, sorted. Subvolumes and reserved names are left out. */
    public List<Name> directoriesIn(BytePath path) throws IOException {
        synchronized (session) {
            Namespace namespace = session.namespace();
            Namespace.InodeId directory = new Destination(session, path).find().orElse(null);
            if (directory == null) {
                return List.of();
            }
            SortedSet<Name> names = new TreeSet<>();
            for (Name name : namespace.names(directory)) {
                Namespace.InodeId place = name.isReserved()
                        ? null
                        : namespace.step(directory, name).orElse(null);
                if (place != null
                        && !place.isSubvolume()
                        && namespace.inode(place).type() == FileType.DIRECTORY) {
                    names.add(name);
                }
            }
            return List.copyOf(names);
        }
    }

    /** Whether a directory is missing, or holds nothing but work in progress. */
    public boolean isEmpty(BytePath path) throws IOException {
        synchronized (session) {
            Namespace.InodeId directory = new Destination(session, path).find().orElse(null);
            return directory == null
                    || session.namespace().names(directory).stream().allMatch(Name::isReserved);
        }
    }

    /** Whether there is a subvolume at any depth below a directory. */
    public boolean hasSubvolumesBelow(BytePath path) throws IOException {
        synchronized (session) {
            Namespace namespace = session.namespace();
            Namespace.InodeId directory = new Destination(session, path).find().orElse(null);
            for (RootLink link : directory == null ? List.<RootLink>of() : namespace.linksIn(directory.subvolume())) {
                if (namespace
                        .pathOf(new Namespace.InodeId(link.child(), ObjectId.TOP_DIRECTORY))
                        .filter(found -> found.isWithin(path) && !SharedImageState.isHidden(found))
                        .isPresent()) {
                    return true;
                }
            }
            return false;
        }
    }

    /**
     * The last commit, below the level of files, until the image is closed. If the image is writable, so are its devices,
     * whatever their layout: that is for putting a good copy of a block in the place of a bad one.
     */
    public Filesystem blocks() throws IOException {
        return session.blocks();
    }

    public HostPath path() {
        return session.path();
    }

    /** The filesystem's UUID. */
    public UUID uuid() throws IOException {
        return session.filesystem().superblock().fsid();
    }

    private Closeable newUser() {
        users++;
        return new Closeable() {
            private boolean closed;

            @Override
            public void close() throws IOException {
                synchronized (session) {
                    boolean last = !closed && --users == 0;
                    closed = true;
                    if (last) {
                        session.close();
                    }
                }
            }
        };
    }

    @Override
    public void close() throws IOException {
        own.close();
    }
}
