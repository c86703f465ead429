package io.jbtrfs.image.disk;

import static io.jbtrfs.model.InodeLayout.ATIME;
import static io.jbtrfs.model.InodeLayout.CTIME;
import static io.jbtrfs.model.InodeLayout.DATA_BYTES;
import static io.jbtrfs.model.InodeLayout.DEVICE;
import static io.jbtrfs.model.InodeLayout.FILE_SIZE;
import static io.jbtrfs.model.InodeLayout.FLAGS;
import static io.jbtrfs.model.InodeLayout.GENERATION;
import static io.jbtrfs.model.InodeLayout.GID;
import static io.jbtrfs.model.InodeLayout.LINKS;
import static io.jbtrfs.model.InodeLayout.MODE;
import static io.jbtrfs.model.InodeLayout.MTIME;
import static io.jbtrfs.model.InodeLayout.OTIME;
import static io.jbtrfs.model.InodeLayout.SEQUENCE;
import static io.jbtrfs.model.InodeLayout.TRANSID;
import static io.jbtrfs.model.InodeLayout.UID;
import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u32;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.Timestamp;

/** An inode item in its stored form, for changing. {@link InodeItem} is the form for reading. */
public class InodeRecord {

    private final byte[] bytes;
    private final FileType type;

    /** Takes the array over. */
    public InodeRecord(byte[] bytes) throws DamagedException {
        if (bytes.length != InodeItem.SIZE || i64(bytes, FILE_SIZE) < 0) {
            throw new DamagedException("an inode item is malformed");
        }
        this.bytes = bytes;
        this.type = FileType.ofMode(i32(bytes, MODE));
    }

    /** The item of a new inode that has one name and belongs to root. */
    public static byte[] blank(FileType type, int permissions, DeviceNumber device, long generation, Timestamp now) {
        byte[] bytes = new byte[InodeItem.SIZE];
        put64(bytes, GENERATION, generation);
        put64(bytes, TRANSID, generation);
        put32(bytes, LINKS, 1);
        put32(bytes, MODE, type.modeBits() | (permissions & FileType.PERMISSION_BITS));
        put64(bytes, DEVICE, type.isDevice() ? device.toInode() : 0);
        now.write(bytes, ATIME);
        now.write(bytes, CTIME);
        now.write(bytes, MTIME);
        now.write(bytes, OTIME);
        return bytes;
    }

    /** Borrowed. */
    public final byte[] bytes() {
        return bytes;
    }

    public final FileType type() {
        return type;
    }

    public final long size() {
        return i64(bytes, FILE_SIZE);
    }

    public final void setSize(long size) {
        put64(bytes, FILE_SIZE, size);
    }

    /** The length of its extents, holes left out. */
    public final void addDataBytes(long change) {
        put64(bytes, DATA_BYTES, i64(bytes, DATA_BYTES) + change);
    }

    public final int links() {
        return i32(bytes, LINKS);
    }

    public final void setLinks(int links) {
        put32(bytes, LINKS, links);
    }

    public final long uid() {
        return u32(bytes, UID);
    }

    public final long gid() {
        return u32(bytes, GID);
    }

    public final void setOwner(long uid, long gid) {
        put32(bytes, UID, (int) uid);
        put32(bytes, GID, (int) gid);
    }

    public final int permissions() {
        return i32(bytes, MODE) & FileType.PERMISSION_BITS;
    }

    public final void setPermissions(int permissions) {
        put32(bytes, MODE, type.modeBits() | (permissions & FileType.PERMISSION_BITS));
    }

    public final long flags() {
        return i64(bytes, FLAGS);
    }

    public final boolean hasFlag(long anyOf) {
        return (flags() & anyOf) != 0;
    }

    public final void setFlags(long flags, long mask) {
        put64(bytes, FLAGS, (flags() & ~mask) | (flags & mask));
    }

    public final void setAccessTime(Timestamp time) {
        time.write(bytes, ATIME);
    }

    public final void setModificationTime(Timestamp time) {
        time.write(bytes, MTIME);
    }

    public final void markChanged(long generation, Timestamp now) {
        put64(bytes, TRANSID, generation);
        put64(bytes, SEQUENCE, i64(bytes, SEQUENCE) + 1);
        now.write(bytes, CTIME);
    }
}
