package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** A directory on a btrfs, mounted or in an image. */
interface SnapshotDirectory extends Closeable {
    /** The directory itself, or one below it. The caller closes the volume. */
    Volume openVolume(BytePath below) throws IOException;

    /** The plain directories in it that have a number for a name, as snapper's do. */
    List<Name> numberedDirectories() throws IOException;

    /** False for one that an image does not have yet. */
    default boolean exists() throws IOException {
        return true;
    }

    /** Gets pending writes into the trees, where alone an edit shows. */
    void settle() throws IOException;

    /** See {@code Listing.diskFailed}. */
    default boolean hasFailed() throws IOException {
        return false;
    }

    Placement placement();

    /** See {@link Listing#setting}. It fails if the directory is an archive. */
    default Listing.Setting setting() throws IOException {
        return Listing.Setting.ORDINARY;
    }

    /** What {@code Listing.directoryId} is made from. */
    String identity() throws IOException;

    /** The filesystem that it is on. The caller closes it, before this. */
    Disk openDisk() throws IOException;
}
