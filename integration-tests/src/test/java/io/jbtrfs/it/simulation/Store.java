package io.jbtrfs.it.simulation;

import java.util.List;

/** A directory that holds snapshots or replicas. */
enum Store {
    FIRST_SOURCE,
    SECOND_SOURCE,
    NAS,
    USB_A,
    USB_B,
    /** What the USB disks' path leads to when none is mounted. It is on the first source's filesystem. */
    MOUNT_POINT,
    ARCHIVE;

    static final List<Store> SOURCES = List.of(FIRST_SOURCE, SECOND_SOURCE);
    static final List<Store> BACKUPS = List.of(NAS, USB_A, USB_B, MOUNT_POINT, ARCHIVE);
}
