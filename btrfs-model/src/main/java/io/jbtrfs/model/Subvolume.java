package io.jbtrfs.model;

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
 * @param receipt set if it was received, or is a read-only snapshot of a subvolume that was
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
    public record Receipt(UUID uuid, long stransid, long rtransid, Timestamp rtime) {
        public Edits.Moment moment() {
            return new Edits.Moment(rtransid, rtime);
        }
    }

    public @Nullable UUID receivedUuid() {
        return receipt == null ? null : receipt.uuid();
    }

    /** The UUID by which streams know it. All copies of a snapshot have the same. */
    public UUID streamUuid() {
        return receipt == null ? uuid : receipt.uuid();
    }

    /** Whether it is a snapshot that was taken after the arrival that its receipt tells of. */
    public boolean inheritsReceipt() {
        return receipt != null && readOnly && otransid > receipt.rtransid();
    }

    /** As if it had never been received. */
    public Subvolume withoutReceipt() {
        return new Subvolume(
                location, name, id, uuid, parentUuid, readOnly, generation, ctransid, otransid, otime, null);
    }
}
