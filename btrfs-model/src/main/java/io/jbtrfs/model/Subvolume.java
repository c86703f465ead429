package io.jbtrfs.model;

import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A subvolume's identity and state.
 *
 * @param location where it was found, for messages and for opening it again
 * @param name the name in its directory, whatever path led to it
 * @param parentUuid the subvolume that it is a snapshot of
 * @param generation the last transaction that touched its tree in any way
 * @param ctransid the last transaction that changed an inode
 * @param otransid the transaction that created it
 * @param otime when it was created
 * @param receipt set if it was received
 */
public record Subvolume(
        HostPath location,
        Name name,
        long id,
        UUID uuid,
        @Nullable UUID parentUuid,
        boolean readOnly,
        long generation,
        long ctransid,
        long otransid,
        Timestamp otime,
        @Nullable Receipt receipt) {

    /** What it was received as: the stream's UUID and transid, and the transaction and time of its arrival. */
    public record Receipt(UUID uuid, long stransid, long rtransid, Timestamp rtime) {}

    public @Nullable UUID receivedUuid() {
        return receipt == null ? null : receipt.uuid();
    }

    /** The UUID by which streams know it. All copies of a snapshot have the same. */
    public UUID streamUuid() {
        return receipt == null ? uuid : receipt.uuid();
    }

    /** As if it had never been received. */
    public Subvolume withoutReceipt() {
        return new Subvolume(
                location, name, id, uuid, parentUuid, readOnly, generation, ctransid, otransid, otime, null);
    }

    /** Whether anything was written after the receipt. Deduplication and late writeback count too, so it is no proof. */
    public boolean touchedSinceReceipt() {
        return receipt != null && ctransid > receipt.rtransid();
    }

    /** Looks among the items, which may be limited to newer leaves, for an inode that a user changed after the receipt. */
    public boolean showsEdit(ItemCursor items) throws IOException {
        if (receipt == null) {
            return false;
        }
        for (boolean more = items.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.INODE_ITEM) {
                InodeItem inode = InodeItem.read(items);
                // Renaming the subvolume sets the ctime of its top directory.
                boolean renamedAtMost = items.objectId() == ObjectId.TOP_DIRECTORY
                        && !inode.mtime().equals(inode.ctime());
                if (inode.transid() > receipt.rtransid()
                        && inode.ctime().compareTo(receipt.rtime()) > 0
                        && !renamedAtMost) {
                    return true;
                }
            }
        }
        return false;
    }
}
