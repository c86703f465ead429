package io.jbtrfs.replication;

import io.jbtrfs.endpoint.location.Location;
import java.io.IOException;

/** The filesystem of a target has stopped writing, so that its listing proves nothing. */
public final class DiskStoppedException extends IOException {
    public DiskStoppedException(Location target) {
        super("the filesystem of '" + target + "' has stopped writing after an error, so what it shows may not be on"
                + " its disk; check the disk, and mount it again");
    }
}
