package io.jbtrfs.it.simulation;

import io.jbtrfs.jobs.EndpointOpener;
import java.io.IOException;
import java.util.List;

/**
 * The disks of a simulation. It opens endpoints on them for the product, changes them behind the product's back, and
 * tells what they truly hold without asking the product.
 */
interface World extends EndpointOpener {
    String HOME = "home";
    String ROOT = "root";

    /**
     * A snapshot or a replica as it is on the disk.
     *
     * @param version which data it has: the number that was last given to {@link #write}
     * @param needs the archive's entry that it builds on, or null
     * @param intact whether its own bytes are as they were written
     */
    record Entry(Stamp stamp, String name, long version, String needs, boolean intact) {
        Entry(String name, long version, String needs, boolean intact) {
            this(Stamp.of(name), name, version, needs, intact);
        }
    }

    /** The location of a source's snapshots. */
    String snapshotsOf(Store source);

    /** The location of the live subvolume of {@link #HOME}. */
    String subvolumeOf(Store source);

    String locationOf(Destination destination);

    /** Lines for the archive's table in the jobs file. */
    String archiveKeys();

    List<Entry> contents(Store store) throws IOException;

    /** Changes a live subvolume. With a bad sector, no snapshot of this version can be sent. */
    void write(Store source, String series, long version, boolean badSector) throws IOException;

    /** Takes a snapshot as another tool would. */
    void snapshot(Store source, String series, String name) throws IOException;

    /** Sends a snapshot of the first source to the NAS as another tool would. The parent may be null. */
    void sendToNas(String name, String parent) throws IOException;

    void remove(Store store, String name) throws IOException;

    /** Replaces the live subvolume by a writable snapshot of one of its snapshots. */
    void rollBack(Store source, String name) throws IOException;

    /**
     * Fetches a replica from the NAS. It either joins the snapshots and is rolled back to, or is made writable in place
     * of the live subvolume and keeps its received UUID.
     */
    void restore(Store source, String name, boolean inPlace) throws IOException;

    /** Covers the first source's snapshots with an empty directory, or uncovers them. */
    void setEmptied(boolean emptied) throws IOException;

    /** Makes the USB path lead to a disk, to the bare mount point, or with null to nothing. */
    void plug(Store disk) throws IOException;

    void setFull(Store disk, boolean full) throws IOException;

    /** Makes a filesystem give up writing, or mounts it again. */
    void setStopped(Store disk, boolean stopped) throws IOException;

    /** Keeps the archive's streams from being opened, as a missing key or cold storage does. */
    void setLocked(boolean locked) throws IOException;

    /** Changes bytes in an archived stream, which only reading it shows. */
    void rot(String name) throws IOException;

    /** Cuts an archived stream short, which a listing shows. */
    void truncate(String name) throws IOException;
}
