package io.jbtrfs.send;

import io.jbtrfs.model.Snapshot;

/** A snapshot that the receiver can clone from, which may be the one that it is receiving. */
record CloneOrigin(Snapshot snapshot, SnapshotPaths paths) {}
