package io.jbtrfs.it.locations;

/** The kinds of location. Behind ssh lies a mounted filesystem, and behind TLS an image. */
enum Kind {
    MOUNTED,
    IMAGE,
    PLAIN,
    SSH,
    TLS,
    ARCHIVE,
    S3;

    boolean isArchive() {
        return this == ARCHIVE || this == S3;
    }

    boolean isImage() {
        return this == IMAGE || this == TLS;
    }
}
