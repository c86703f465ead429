package io.jbtrfs.transport;

import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;

/** Tells a user's change from deduplication, which raises a ctransid too but no inode's ctime. */
final class Edits {
    private Edits() {}

    static boolean since(Snapshot snapshot, long transid, Timestamp time) throws IOException {
        Subvolume now = snapshot.subvolume();
        // The same question as for a replica, with this moment in place of its arrival.
        Subvolume asIfReceived = new Subvolume(
                now.location(),
                now.name(),
                now.id(),
                now.uuid(),
                now.parentUuid(),
                now.readOnly(),
                now.generation(),
                now.ctransid(),
                now.otransid(),
                now.otime(),
                new Subvolume.Receipt(now.uuid(), transid, transid, time));
        return asIfReceived.touchedSinceReceipt() && asIfReceived.showsEdit(snapshot.itemsWrittenAfter(transid));
    }
}
