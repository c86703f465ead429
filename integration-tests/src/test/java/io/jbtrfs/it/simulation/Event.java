package io.jbtrfs.it.simulation;

/** Something that happens to the world between two nights. */
enum Event {
    /** Another tool has left snapshots and a thinned chain of replicas. It happens before the first night. */
    TAKEOVER,
    UNPLUGGED,
    /** The disk is unplugged, and its path leads to a directory on the source's filesystem. */
    BARE_MOUNT_POINT,
    DISK_SWAPPED,
    DISK_FULL,
    DISK_STOPS_WRITING,
    HOST_DOWN,
    LINK_CUT,
    /** A target with room to spare takes no stream. */
    RECEIVE_REFUSED,
    KILL,
    TIMER_OFF,
    LONG_PAUSE,
    CLOCK_AHEAD,
    CLOCK_BEHIND,
    BAD_SECTOR,
    RESTORE,
    RESTORE_IN_PLACE,
    ROLLBACK,
    SNAPSHOTS_DELETED,
    REPLICAS_DELETED,
    STATE_LOST,
    SECOND_MACHINE,
    CLONE,
    ARCHIVE_ROTS,
    ARCHIVE_TRUNCATED,
    /** The key is missing, or the streams are in cold storage. */
    ARCHIVE_LOCKED,
    SOURCE_EMPTIED,
    SERIES_STOPPED
}
