package io.jbtrfs.receive;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Checks the commands of one subvolume, and applies them to its draft. */
final class Applier {
    private static final long HIGHEST_ID = 0xFFFF_FFFEL;

    private final Draft draft;
    private final Identity identity;
    private final SourceLookup lineage;
    private final OmissionPolicy omissions;
    private final boolean forceDecompress;
    private final ExtentCodec codec;
    private BytePath lastPath = BytePath.TOP;

    Applier(Draft draft, Identity identity, SourceLookup lineage, ReceiveOptions options, ExtentCodec codec) {
        this.draft = draft;
        this.identity = identity;
        this.lineage = lineage;
        this.omissions = new OmissionPolicy(options);
        this.forceDecompress = options.forceDecompress();
        this.codec = codec;
    }

    Omissions omissions() {
        return omissions.counts();
    }

    void apply(Command command) throws IOException {
        if (!lastPath.bytes().equals(command.path())) {
            lastPath = BytePath.parse(command.path());
        }
        BytePath path = lastPath;
        switch (command) {
            case Command.Write write ->
                draft.write(path, checkRange(write.offset(), write.data().remaining()), write.data());
            case Command.EncodedWrite write -> writeEncoded(path, write);
            case Command.Clone clone -> cloneRange(path, clone);
            case Command.Utimes times -> draft.setTimes(path, checkTime(times.atime()), checkTime(times.mtime()));
            case Command.Chown chown -> {
                if (!omissions.skipsOwner()) {
                    draft.setOwner(path, checkId(chown.uid()), checkId(chown.gid()));
                }
            }
            case Command.Chmod chmod -> draft.setPermissions(path, (int) chmod.mode() & FileType.PERMISSION_BITS);
            case Command.Mkfile _ -> draft.createFile(path);
            case Command.Mkdir _ -> draft.createDirectory(path);
            case Command.Mknod node -> createNode(path, node);
            case Command.Mkfifo _ -> draft.createSpecial(path, FileType.FIFO, 0600, DeviceNumber.NONE);
            case Command.Mksock _ -> draft.createSpecial(path, FileType.SOCKET, 0600, DeviceNumber.NONE);
            case Command.Symlink symlink -> draft.createSymlink(path, symlink.target());
            case Command.Rename rename -> draft.rename(path, BytePath.parse(rename.to()));
            case Command.Link link -> draft.link(path, BytePath.parse(link.existing()));
            case Command.Unlink _ -> draft.unlink(path);
            case Command.Rmdir _ -> draft.removeDirectory(path);
            case Command.SetXattr xattr -> setXattr(path, xattr);
            case Command.RemoveXattr xattr -> {
                if (!omissions.skipsXattr(xattr.name())) {
                    draft.removeXattr(path, xattr.name());
                }
            }
            case Command.Truncate truncate -> draft.truncate(path, checkRange(truncate.size(), 0));
            case Command.Fallocate fallocate -> fallocate(path, fallocate);
            case Command.Fileattr flags -> draft.setFlags(path, flags.flags(), omissions.flagMask(flags.flags()));
            case Command.EnableVerity verity ->
                draft.enableVerity(path, verity.algorithm(), verity.blockSize(), verity.salt(), verity.signature());
            case Command.Subvol _, Command.Snapshot _, Command.End _, Command.UpdateExtent _ ->
                throw new IllegalArgumentException("not a change to a draft: " + command);
        }
    }

    private void setXattr(BytePath path, Command.SetXattr xattr) throws IOException {
        if (omissions.skipsXattr(xattr.name())) {
            return;
        }
        try {
            draft.setXattr(path, xattr.name(), xattr.value());
        } catch (TreeMismatchException e) {
            throw e;
        } catch (IOException e) {
            throw new AdvisedException(
                    "xattr '" + xattr.name() + "': " + e.getMessage(),
                    e,
                    new Advice.WithOption("skip-xattr", "give %s to leave out xattrs that the target rejects"));
        }
    }

    private void createNode(BytePath path, Command.Mknod node) throws IOException {
        FileType type = FileType.ofMode(node.mode());
        if (type == FileType.DIRECTORY || type == FileType.SYMLINK) {
            throw new DamagedException("mknod cannot make a " + type.label());
        }
        if (type == FileType.REGULAR || (type.isDevice() && omissions.skipsDevice())) {
            // In place of a device, it gives later commands and streams something to rename, link and remove.
            draft.createFile(path);
        } else {
            draft.createSpecial(
                    path,
                    type,
                    (int) node.mode() & FileType.PERMISSION_BITS,
                    type.isDevice() ? DeviceNumber.fromStream(node.rdev()) : DeviceNumber.NONE);
        }
    }

    private void writeEncoded(BytePath path, Command.EncodedWrite write) throws IOException {
        EncodedRange range = write.range();
        long offset = checkRange(write.offset(), range.length());
        if (forceDecompress
                || !draft.writeEncoded(path, offset, range, write.data().duplicate())) {
            ByteBuffer decoded = codec.decode(range.encoding(), write.data(), range.decodedSize());
            draft.write(path, offset, decoded.slice(decoded.position() + range.offset(), range.length()));
        }
    }

    private void cloneRange(BytePath path, Command.Clone clone) throws IOException {
        BytePath sourcePath = BytePath.parse(clone.sourcePath());
        Subvolume source = isFromDraft(clone) ? null : lineage.cloneSource(clone.sourceUuid(), clone.sourceTransid());
        try {
            draft.cloneRange(
                    path,
                    checkRange(clone.offset(), clone.length()),
                    clone.length(),
                    new Draft.CloneSource(source, sourcePath, checkRange(clone.sourceOffset(), clone.length())));
        } catch (TreeMismatchException e) {
            throw new TreeMismatchException(
                    "from '" + (source == null ? sourcePath : source.location().resolve(sourcePath)) + "': "
                            + e.getMessage(),
                    e);
        }
    }

    /** Where the parent has the stream's own UUID, the transid says which of the two is meant. */
    private boolean isFromDraft(Command.Clone clone) {
        return clone.sourceUuid().equals(identity.uuid())
                && (!identity.uuid().equals(identity.parentUuid()) || clone.sourceTransid() == identity.transid());
    }

    private void fallocate(BytePath path, Command.Fallocate command) throws IOException {
        long offset = checkRange(command.offset(), command.length());
        boolean keepSize = (command.mode() & Command.Fallocate.KEEP_SIZE) != 0;
        int operation = command.mode() & ~Command.Fallocate.KEEP_SIZE;
        boolean punch = operation == Command.Fallocate.PUNCH_HOLE && keepSize;
        if (command.length() == 0 || (operation != 0 && operation != Command.Fallocate.ZERO_RANGE && !punch)) {
            throw new DamagedException(
                    "btrfs has no fallocate of mode " + command.mode() + " and length " + command.length());
        }
        if (operation != 0) {
            draft.punchHole(path, offset, command.length());
        }
        if (!punch) {
            draft.preallocate(path, offset, command.length(), keepSize);
        }
    }

    private static long checkRange(long offset, long length) throws DamagedException {
        if (offset < 0 || length < 0 || offset + length < 0) {
            throw new DamagedException(Long.toUnsignedString(length) + " bytes at " + Long.toUnsignedString(offset)
                    + " lie beyond the largest possible file");
        }
        return offset;
    }

    private static long checkId(long id) throws DamagedException {
        if (id < 0 || id > HIGHEST_ID) {
            throw new DamagedException(Long.toUnsignedString(id) + " is no user or group ID");
        }
        return id;
    }

    /** The kernel would take some of the values beyond a second as "now" or "leave alone". */
    private static Timestamp checkTime(Timestamp time) throws DamagedException {
        if (time.nanos() < 0 || time.nanos() > 999_999_999) {
            throw new DamagedException("a time has " + Integer.toUnsignedString(time.nanos()) + " nanoseconds");
        }
        return time;
    }
}
