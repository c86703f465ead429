package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A subvolume under construction, which nobody else can see. One thread at a time.
 *
 * <p>The operations work like their system calls, with these differences:
 *
 * <ul>
 *   <li>No path leads through a symlink, and data goes only to and from regular files.
 *   <li>Files start with mode 0600 and directories with 0700, and inherit no ACL, property or flag.
 *   <li>Nothing drops a setuid bit or a capability, and no mode or immutable or append flag blocks a change.
 *   <li>The empty stub that a nested subvolume left in the parent gives way, as if it were not there.
 *   <li>The top directory keeps the times that it was last given.
 *   <li>What the state of the tree rules out is a {@link TreeMismatchException}. The draft stays usable after it.
 * </ul>
 *
 * <p>Offsets and lengths are not negative, and their sum does not overflow. Buffers are borrowed for the call, and
 * their position afterwards is undefined. Messages give the cause, and leave the path to the caller.
 */
public interface Draft extends Closeable {
    /** A hint that a path may soon be changed. It has no effect but on speed, and any bytes will do. */
    default void expect(Bytes path) {}

    void createFile(BytePath path) throws IOException;

    void createDirectory(BytePath path) throws IOException;

    void createSymlink(BytePath path, Bytes target) throws IOException;

    /** Creates a FIFO, socket or device node. */
    void createSpecial(BytePath path, FileType type, int permissions, DeviceNumber device) throws IOException;

    void rename(BytePath from, BytePath to) throws IOException;

    void link(BytePath path, BytePath existing) throws IOException;

    void unlink(BytePath path) throws IOException;

    void removeDirectory(BytePath path) throws IOException;

    void setXattr(BytePath path, Bytes name, Bytes value) throws IOException;

    /** An xattr that is absent already is no error: it may have been skipped when the parent was received. */
    void removeXattr(BytePath path, Bytes name) throws IOException;

    void write(BytePath path, long offset, ByteBuffer data) throws IOException;

    /** Stores a compressed extent as it is. False if it has to be decoded and written instead. */
    boolean writeEncoded(BytePath path, long offset, EncodedRange range, ByteBuffer data) throws IOException;

    /** Shares a range of another file, or copies it, holes as holes, where it cannot be shared. Length 0 is to its end. */
    void cloneRange(BytePath path, long offset, long length, CloneSource source) throws IOException;

    /** Where a clone comes from: a file in a subvolume that {@link Volume#find} gave, or with none, in the draft. */
    record CloneSource(@Nullable Subvolume subvolume, BytePath path, long offset) {}

    /** Makes a range read as zeros and frees its whole sectors. The size stays. */
    void punchHole(BytePath path, long offset, long length) throws IOException;

    /** Grows the file to the range's end unless {@code keepSize}. Whether space is reserved is up to the volume. */
    void preallocate(BytePath path, long offset, long length, boolean keepSize) throws IOException;

    void truncate(BytePath path, long size) throws IOException;

    void setOwner(BytePath path, long uid, long gid) throws IOException;

    void setPermissions(BytePath path, int permissions) throws IOException;

    void setTimes(BytePath path, Timestamp atime, Timestamp mtime) throws IOException;

    /**
     * Gives the {@link InodeFlags} in the mask their values in {@code flags}. NODATACOW changes only on an empty file or a
     * directory, and the top directory is never made immutable or append-only.
     */
    void setFlags(BytePath path, long flags, long mask) throws IOException;

    /** Fails, saying so, where the volume has no fs-verity. */
    void enableVerity(BytePath path, int algorithm, int blockSize, Bytes salt, Bytes signature) throws IOException;

    /**
     * Makes the present state durable, or fails if any of it was lost. It goes together with a token of up to {@link PartialTransfer#MAX_TOKEN_SIZE} bytes. From
     * then on, closing the draft or a crash leaves that state as a {@link PartialTransfer}.
     */
    void checkpoint(Bytes token) throws IOException;

    /**
     * Gives the subvolume its name, once it is read-only, marked received and on disk.
     *
     * @throws NameTakenException if the name has appeared meanwhile
     */
    void publish() throws IOException;

    /** Keeps what there is, writable and not marked received, under the first free {@link Name#salvaged} name. */
    Name salvage() throws IOException;

    /** Discards all that was not published, salvaged or checkpointed. */
    @Override
    void close() throws IOException;
}
