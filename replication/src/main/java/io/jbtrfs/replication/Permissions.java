package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.RefusedException;

/** Refuses at once what the far side would refuse only once there is work to do. */
final class Permissions {
    private Permissions() {}

    static void require(Endpoint endpoint, boolean allowed, String action) throws RefusedException {
        if (!allowed) {
            throw new RefusedException("'" + endpoint.location() + "' refuses to " + action + ": this client has only "
                    + endpoint.access() + " access");
        }
    }
}
