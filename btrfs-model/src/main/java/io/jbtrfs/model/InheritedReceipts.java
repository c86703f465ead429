package io.jbtrfs.model;

import java.io.IOException;
import java.util.Optional;

/**
 * Decides whether a snapshot that has a receipt is a copy of what the receipt names. A read-only snapshot inherits the
 * receipt of its source, also when that source has long been writable and in use.
 */
public final class InheritedReceipts {
    private InheritedReceipts() {}

    /** Looks for {@link Edits} in the snapshot in question. */
    public interface EditSearch {
        boolean findsAfter(Edits.Moment moment) throws IOException;
    }

    /**
     * Whether it was taken of a subvolume that was no longer a replica: one that is writable, or had been edited by then.
     * It is then an original, and its receipt means nothing.
     *
     * @param origin the subvolume that it was taken of, if that still exists
     */
    public static boolean isOriginal(Subvolume snapshot, Optional<Subvolume> origin, EditSearch edits)
            throws IOException {
        Subvolume.Receipt receipt = snapshot.receipt();
        if (receipt == null || !snapshot.inheritsReceipt()) {
            return false;
        }
        return origin.filter(source -> !source.readOnly()).isPresent()
                || (edits.findsAfter(receipt.moment())
                        && !edits.findsAfter(new Edits.Moment(snapshot.otransid(), snapshot.otime())));
    }
}
