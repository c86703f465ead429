package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.EncodedIo;
import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.kernel.ioctl.RootTrees;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads a read-only subvolume on a mounted btrfs. Reading it needs root. */
public final class KernelSnapshot implements Snapshot {
    private static final int REFERENCES_SIZE = 64 * 1024;
    private static final long WHOLE_EXTENT = 1;

    private final Fd top;
    private final SendPin pin;
    private final Subvolume subvolume;
    private final UUID filesystem;
    private final int sectorSize;
    private final RootTrees roots;
    private final long treeBytes;
    private @Nullable ByteBuffer references;

    private KernelSnapshot(Fd top, SendPin pin, HostPath location) throws IOException {
        this.top = top;
        this.pin = pin;
        Subvolume flushed = Subvolumes.containing(top, location);
        if (flushed.ctransid() > flushed.generation()) {
            // The flush changed an inode, and until a commit, that may be missing from the tree.
            top.syncFilesystem();
            flushed = Subvolumes.containing(top, location);
        }
        roots = new RootTrees(top);
        subvolume = KernelEdits.isOriginal(top, flushed) || KernelEdits.wasEdited(top, flushed)
                ? flushed.withoutReceipt()
                : flushed;
        ByteBuffer info = Ioctl.argument();
        top.ioctl(Ioctl.FS_INFO, info);
        filesystem = Uuids.read(Ioctl.result(info, 32), 16);
        sectorSize = Subvolumes.sectorSize(top);
        treeBytes = roots.treeBytes(subvolume.id());
    }

    public static KernelSnapshot open(HostPath path) throws IOException {
        return open(Fd.open(path, Open.READ | Open.DIRECTORY), path);
    }

    /** Takes over the descriptor, also when it fails. */
    public static KernelSnapshot open(Fd top, HostPath location) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            cleanup.add(top);
            requireSendable(top, location);
            KernelSnapshot snapshot = new KernelSnapshot(top, cleanup.add(pin(top, location)), location);
            cleanup.cancel();
            return snapshot;
        }
    }

    private static void requireSendable(Fd top, HostPath location) throws IOException {
        if (!Subvolumes.isOnBtrfs(top)) {
            throw new IOException("'" + location + "' is not on a btrfs filesystem; name a read-only btrfs snapshot");
        }
        String advice = "; take a read-only snapshot with 'btrfs subvolume snapshot -r', and use that";
        Subvolume subvolume = Subvolumes.describe(top, location).orElse(null);
        if (subvolume == null || subvolume.id() == ObjectId.TOP_LEVEL_SUBVOLUME) {
            throw new IOException("'" + location
                    + (subvolume == null ? "' is not a subvolume" : "' is the top-level subvolume") + advice);
        }
        if (!subvolume.readOnly()) {
            throw new IOException("subvolume '" + location + "' is not read-only" + advice);
        }
    }

    private static SendPin pin(Fd top, HostPath location) throws IOException {
        try {
            return SendPin.take(top);
        } catch (ErrnoException e) {
            if (e.is(Errno.EPERM)) {
                throw new IOException(
                        "cannot read '" + location + "': " + e.getMessage()
                                + "; reading a mounted snapshot needs CAP_SYS_ADMIN, so run this as root",
                        e);
            }
            if (e.is(Errno.EAGAIN)) {
                throw new IOException(
                        "cannot read '" + location
                                + "': it is being deduplicated, or this kernel cannot send during a balance; try again later",
                        e);
            }
            throw e.during("flush and pin '" + location + "'");
        }
    }

    @Override
    public Subvolume subvolume() {
        return subvolume;
    }

    @Override
    public synchronized Optional<Subvolume> origin() throws IOException {
        UUID parent = subvolume.parentUuid();
        return parent == null ? Optional.empty() : roots.owning(parent);
    }

    @Override
    public UUID filesystem() {
        return filesystem;
    }

    @Override
    public int sectorSize() {
        return sectorSize;
    }

    @Override
    public long treeBytes() {
        return treeBytes;
    }

    @Override
    public ItemCursor items() {
        return new TreeSearch(top, subvolume.id());
    }

    @Override
    public boolean wasEditedAfter(Edits.Moment moment) throws IOException {
        return KernelEdits.wasEditedAfter(moment, top, subvolume);
    }

    @Override
    public synchronized InodeRanges inodesThatMayDiffer(Snapshot other) throws IOException {
        return other instanceof KernelSnapshot
                ? ChangedInodes.find(top, roots, subvolume, other.subvolume())
                : InodeRanges.ALL;
    }

    @Override
    public synchronized Optional<List<ExtentHint>> referencesTo(long address) throws IOException {
        ByteBuffer found = references == null ? NativeBuffers.allocate(REFERENCES_SIZE) : references;
        references = found;
        try {
            top.ioctlWords(
                    Ioctl.LOGICAL_INO_V2,
                    address,
                    REFERENCES_SIZE,
                    0,
                    0,
                    0,
                    WHOLE_EXTENT,
                    NativeBuffers.address(found));
        } catch (ErrnoException e) {
            // A balance may have freed the address. Whatever the cause, a scan gives the answer too.
            return Optional.empty();
        }
        if (found.getInt(12) != 0) {
            return Optional.empty();
        }
        List<ExtentHint> hints = new ArrayList<>();
        for (int at = 16; at < 16 + Long.BYTES * found.getInt(8); at += 3 * Long.BYTES) {
            if (found.getLong(at + 16) == subvolume.id()) {
                hints.add(new ExtentHint(found.getLong(at), found.getLong(at + 8), found.getLong(at + 8)));
            }
        }
        return Optional.of(hints);
    }

    @Override
    public ExtentReader openReader() {
        return new KernelExtentReader(top, subvolume.id());
    }

    @Override
    public boolean canReadStored() {
        return EncodedIo.isKnownToKernel(top);
    }

    /** An address is freed only by a commit that rewrites this tree, and that raises the root's generation first. */
    @Override
    public long layoutVersion() throws IOException {
        return Subvolumes.containing(top, subvolume.location()).generation();
    }

    @Override
    public void requireUnchanged() throws IOException {
        Subvolume now = Subvolumes.containing(top, subvolume.location());
        if (!now.readOnly() || now.ctransid() != subvolume.ctransid()) {
            throw new IOException("'" + subvolume.location() + "' changed while it was being read; try again");
        }
    }

    @Override
    public void close() throws IOException {
        try (top) {
            pin.close();
        }
    }
}
