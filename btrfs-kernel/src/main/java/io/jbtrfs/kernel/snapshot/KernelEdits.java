package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.RootTrees;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.InheritedReceipts;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.UUID;

/** Looks for {@link Edits} in a mounted subvolume, whose pending writes have been flushed. */
public final class KernelEdits {
    private KernelEdits() {}

    /** Without root, the tree cannot be searched, and no edit shows. */
    public static boolean wasEdited(Fd top, Subvolume replica) throws IOException {
        Subvolume.Receipt receipt = replica.receipt();
        try {
            return receipt != null && wasEditedAfter(receipt.moment(), top, replica);
        } catch (ErrnoException e) {
            if (e.is(Errno.EPERM)) {
                return false;
            }
            throw e;
        }
    }

    /** As {@link InheritedReceipts} decides. It needs root. */
    public static boolean isOriginal(Fd top, Subvolume snapshot) throws IOException {
        UUID origin = snapshot.parentUuid();
        return origin != null
                && snapshot.inheritsReceipt()
                && InheritedReceipts.isOriginal(
                        snapshot, new RootTrees(top).owning(origin), moment -> wasEditedAfter(moment, top, snapshot));
    }

    static boolean wasEditedAfter(Edits.Moment moment, Fd top, Subvolume subvolume) throws IOException {
        return subvolume.ctransid() > moment.transaction()
                && Edits.after(
                        moment,
                        new TreeSearch(top, subvolume.id(), moment.transaction() + 1),
                        Subvolumes.lastStamp(top));
    }
}
