package io.jbtrfs.it.simulation;

import java.util.List;

/** A target of the simulated job, and the stores that its path can lead to. */
enum Destination {
    NAS,
    USB,
    ARCHIVE;

    List<Store> stores() {
        return switch (this) {
            case NAS -> List.of(Store.NAS);
            case USB -> List.of(Store.USB_A, Store.USB_B, Store.MOUNT_POINT);
            case ARCHIVE -> List.of(Store.ARCHIVE);
        };
    }
}
