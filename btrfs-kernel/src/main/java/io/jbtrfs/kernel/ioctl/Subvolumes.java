package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/** Describes, creates and deletes subvolumes. */
public final class Subvolumes {
    private static final long BTRFS_MAGIC = 0x9123_683EL;
    private static final long READ_ONLY = 2;
    private static final Name TOP_LEVEL_NAME = Name.of("ROOT");

    private Subvolumes() {}

    public static boolean isOnBtrfs(Fd fd) throws IOException {
        return fd.filesystem().magic() == BTRFS_MAGIC;
    }

    /** Empty unless the descriptor is the top directory of a subvolume. */
    public static Optional<Subvolume> describe(Fd directory, HostPath location) throws IOException {
        Stat stat = directory.stat();
        if (!isTop(stat) || !isOnBtrfs(directory)) {
            return Optional.empty();
        }
        return Optional.of(containing(directory, location));
    }

    public static int sectorSize(Fd anyOnFilesystem) throws ErrnoException {
        ByteBuffer info = Ioctl.argument();
        anyOnFilesystem.ioctl(Ioctl.FS_INFO, info);
        return info.getInt(36);
    }

    public static UUID filesystemUuid(Fd anyOnFilesystem) throws ErrnoException {
        ByteBuffer info = Ioctl.argument();
        anyOnFilesystem.ioctl(Ioctl.FS_INFO, info);
        return Uuids.read(Ioctl.result(info, 32), 16);
    }

    /** What the clock read when an inode of the subvolume last changed. */
    public static Timestamp lastStamp(Fd top) throws ErrnoException {
        ByteBuffer argument = Ioctl.argument();
        top.ioctl(Ioctl.GET_SUBVOL_INFO, argument);
        return Timestamp.read(Ioctl.result(argument, 504), 376);
    }

    public static boolean isTop(Stat stat) {
        return stat.inode() == ObjectId.TOP_DIRECTORY && stat.type() == FileType.DIRECTORY;
    }

    /** The subvolume that holds a file. */
    public static Subvolume containing(Fd file, HostPath location) throws IOException {
        ByteBuffer argument = Ioctl.argument();
        try {
            file.ioctl(Ioctl.GET_SUBVOL_INFO, argument);
        } catch (ErrnoException e) {
            throw e.during("describe the subvolume '" + location + "'");
        }
        return subvolumeIn(argument, location);
    }

    static Subvolume subvolumeIn(ByteBuffer argument, HostPath location) throws IOException {
        Bytes name = Ioctl.string(argument, 8, 256);
        byte[] info = Ioctl.result(argument, 504);
        UUID received = Uuids.readOptional(info, 328);
        return new Subvolume(
                location,
                name.isEmpty() ? TOP_LEVEL_NAME : Name.parse(name),
                LittleEndian.i64(info, 0),
                Uuids.read(info, 296),
                Uuids.readOptional(info, 312),
                (LittleEndian.i64(info, 288) & 1) != 0,
                LittleEndian.i64(info, 280),
                LittleEndian.i64(info, 344),
                LittleEndian.i64(info, 352),
                Timestamp.read(info, 392),
                received == null
                        ? null
                        : new Subvolume.Receipt(
                                received,
                                LittleEndian.i64(info, 360),
                                LittleEndian.i64(info, 368),
                                Timestamp.read(info, 424)));
    }

    /** The subvolumes below a directory, but not those below them in turn, nor any that the caller may not reach. */
    public static List<BytePath> nestedIn(Fd directory) throws IOException {
        List<BytePath> paths = new ArrayList<>();
        long lowestId = 0;
        for (boolean more = true; more; ) {
            ByteBuffer argument = Ioctl.argument().putLong(0, lowestId);
            more = false;
            try {
                directory.ioctl(Ioctl.GET_SUBVOL_ROOTREF, argument);
            } catch (ErrnoException e) {
                if (!e.is(Errno.EOVERFLOW)) {
                    throw e;
                }
                more = true;
            }
            byte[] references = Ioctl.result(argument, 4096);
            for (int i = 0; i < LittleEndian.u8(references, 4088); i++) {
                long id = LittleEndian.i64(references, 8 + 16 * i);
                pathBelow(directory, id, LittleEndian.i64(references, 16 + 16 * i))
                        .ifPresent(paths::add);
                lowestId = id + 1;
            }
        }
        Collections.sort(paths);
        return paths;
    }

    private static Optional<BytePath> pathBelow(Fd directory, long id, long holdingInode) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, holdingInode).putLong(8, id);
        try {
            directory.ioctl(Ioctl.INO_LOOKUP_USER, argument);
        } catch (ErrnoException e) {
            if (e.is(Errno.EACCES, Errno.ENOENT, Errno.EINVAL, Errno.ENAMETOOLONG)) {
                return Optional.empty();
            }
            throw e;
        }
        return Optional.of(Ioctl.directoryPath(argument, 272).resolve(Name.parse(Ioctl.string(argument, 16, 256))));
    }

    public static void create(Entry entry) throws ErrnoException {
        entry.directory()
                .ioctl(
                        Ioctl.SUBVOL_CREATE,
                        Ioctl.argument().put(8, entry.name().bytes().toArray()));
    }

    /** Commits the transaction too. */
    public static void snapshot(Fd source, Entry entry, boolean readOnly) throws ErrnoException {
        ByteBuffer argument = Ioctl.argument().putLong(0, source.number()).putLong(16, readOnly ? READ_ONLY : 0);
        entry.directory()
                .ioctl(
                        Ioctl.SNAP_CREATE_V2,
                        argument.put(56, entry.name().bytes().toArray()));
    }

    /** Empty if it cannot be opened. */
    public static OptionalLong idOf(Entry subvolume) {
        try (Fd top = subvolume.openDirectory()) {
            ByteBuffer argument = Ioctl.argument();
            top.ioctl(Ioctl.GET_SUBVOL_INFO, argument);
            return OptionalLong.of(argument.getLong(0));
        } catch (ErrnoException _) {
            return OptionalLong.empty();
        }
    }

    public static void destroy(Entry entry) throws ErrnoException {
        entry.directory()
                .ioctl(
                        Ioctl.SNAP_DESTROY,
                        Ioctl.argument().put(8, entry.name().bytes().toArray()));
    }

    public static void setReadOnly(Fd top, boolean readOnly) throws ErrnoException {
        top.ioctlWords(Ioctl.SUBVOL_SETFLAGS, readOnly ? READ_ONLY : 0);
    }

    public static void markReceived(Fd top, UUID uuid, long transid) throws ErrnoException {
        top.ioctl(
                Ioctl.SET_RECEIVED_SUBVOL,
                Ioctl.argument().put(0, Uuids.toBytes(uuid)).putLong(16, transid));
    }
}
