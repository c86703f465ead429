package io.jbtrfs.maintenance.quota;

import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.kernel.admin.QuotaIoctls;
import io.jbtrfs.maintenance.MountedDisk;
import java.io.IOException;
import java.util.OptionalLong;

/** Changes the quotas and quota groups of a mounted filesystem. {@link Qgroups} reads them. */
public final class Quotas {
    private final MountedDisk disk;
    private final QuotaIoctls kernel;

    public Quotas(MountedDisk disk) {
        this.disk = disk;
        this.kernel = new QuotaIoctls(disk.filesystem());
    }

    /** A rescan starts by itself. */
    public void enable() throws IOException {
        kernel.enable();
    }

    public void disable() throws IOException {
        kernel.disable();
    }

    public void create(QgroupId group) throws IOException {
        kernel.create(group);
    }

    public void destroy(QgroupId group) throws IOException {
        kernel.destroy(group);
    }

    /** The kernel keeps a deleted subvolume's group until it has freed the blocks, and then drops it itself. */
    public boolean isBeingFreed(QgroupId stale) throws IOException {
        return disk.hasTree(stale.number());
    }

    /** Makes or ends a membership. True if the counts need a rescan now. */
    public boolean setMember(QgroupId child, QgroupId parent, boolean member) throws IOException {
        return kernel.setMember(child, parent, member);
    }

    /** Without a number of bytes, it lifts the limit. */
    public void limit(QgroupId group, OptionalLong bytes, boolean exclusive, boolean afterCompression)
            throws IOException {
        kernel.limit(group, bytes.orElse(QuotaIoctls.NO_LIMIT), exclusive, afterCompression);
    }

    /** False if one is running already. */
    public boolean startRescan() throws IOException {
        return kernel.startRescan();
    }

    /** Starts a rescan after any that is running, because that one has already passed part of what has changed. */
    public void startNewRescan() throws IOException {
        while (!kernel.startRescan()) {
            kernel.awaitRescan();
        }
    }

    public void awaitRescan() throws IOException {
        kernel.awaitRescan();
    }

    /** The address that a running rescan has reached. */
    public OptionalLong rescanPosition() throws IOException {
        return kernel.rescanPosition();
    }
}
