package io.jbtrfs.it.bench;

import java.util.Locale;

/** What a source holds. The same workload and size give the same contents. */
enum Workload {
    /** Text files with a median of 2 KiB, 50 to a directory. */
    SMALL(100_000),
    /** References to extents of 16 KiB, each shared by 8 files in another order. */
    REFLINKS(160_000),
    /** SMALL with a disk image of 512 MiB, and a day's changes to both. */
    NIGHTLY(100_000),
    /** MiB of text in 16 files. */
    PACKED(2048),
    /** MiB that do not compress, in 8 files. */
    LARGE(2048),
    /** Empty files in one directory. */
    DIRECTORY(1_000_000),
    /** Extents of one sector in one file. */
    EXTENTS(1_000_000),
    /** References to one extent. */
    REFERENCES(100_000);

    final int size;

    Workload(int size) {
        this.size = size;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
