package io.jbtrfs.send;

import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.util.List;

/** Notices when the snapshots of a send have been balanced, or changed, since it began. */
final class LayoutWatch {
    private final List<Snapshot> snapshots;
    private final long[] versions;
    private boolean disturbed;

    LayoutWatch(List<Snapshot> snapshots) throws IOException {
        this.snapshots = snapshots;
        versions = new long[snapshots.size()];
        for (int i = 0; i < versions.length; i++) {
            versions[i] = snapshots.get(i).layoutVersion();
        }
    }

    /** While this is false, equal addresses read so far mean equal data. */
    boolean isDisturbed() throws IOException {
        for (int i = 0; i < versions.length && !disturbed; i++) {
            disturbed = snapshots.get(i).layoutVersion() != versions[i];
        }
        return disturbed;
    }

    void requireUnchanged() throws IOException {
        for (Snapshot snapshot : snapshots) {
            snapshot.requireUnchanged();
        }
    }
}
