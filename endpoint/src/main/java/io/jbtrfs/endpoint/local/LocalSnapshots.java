package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.snapshot.NewData;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.IOException;

/** Describes live subvolumes on this machine, and takes their snapshots. */
public record LocalSnapshots(LocalLocation location) implements SnapshotFacet {
    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        try (Fd top = location.resolver().openMounted(subvolume)) {
            requireSubvolume(top, subvolume);
            // Its ctransid shows a write only once that is committed.
            top.syncFilesystem();
            return new LiveSubvolume(requireSubvolume(top, subvolume), Subvolumes.nestedIn(top));
        }
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException {
        try (Fd top = location.resolver().openMounted(subvolume);
                OpenLocation opened = location.open(PathResolver.Use.READ)) {
            requireSubvolume(top, subvolume);
            // A dry run asks this in place of taking the snapshot.
            requireSameFilesystem(opened, top, subvolume);
            return NewData.after(transaction, top, requireSubvolume(top, subvolume));
        }
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException {
        RefusedException.requireUnreserved(name);
        try (Fd top = location.resolver().openMounted(subvolume);
                OpenLocation opened = location.open(PathResolver.Use.CHANGE)) {
            Subvolume source = requireSubvolume(top, subvolume);
            requireSameFilesystem(opened, top, subvolume);
            Volume volume = opened.volume();
            Subvolume taken = volume.takeSnapshot(source, name);
            return volume.isOriginalDespiteReceipt(taken) ? taken.withoutReceipt() : taken;
        }
    }

    private void requireSameFilesystem(OpenLocation opened, Fd top, HostPath subvolume) throws IOException {
        if (!opened.isMountedAs(Subvolumes.filesystemUuid(top))) {
            throw new IOException("'" + location.path() + "' is on another filesystem than '" + subvolume
                    + "', and a snapshot has to be on the same filesystem as its subvolume; set 'snapshots' to a directory on that"
                    + " one, and make '" + location.path() + "' a target");
        }
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ)) {
            return opened.open(snapshot).wasEditedAfter(moment);
        }
    }

    /** For a client that names no transaction, and so has only the clock to go by. */
    public boolean editedSince(BytePath snapshot, Timestamp time) throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ)) {
            Snapshot tree = opened.open(snapshot);
            Subvolume taken = tree.subvolume();
            return tree.wasEditedAfter(new Edits.Moment(taken.otransid(), taken.otime()))
                    && Edits.hasCtimeAfter(time, tree.items());
        }
    }

    private static Subvolume requireSubvolume(Fd top, HostPath path) throws IOException {
        return Subvolumes.describe(top, path)
                .orElseThrow(() -> new IOException("'" + path + "' is not a btrfs subvolume"));
    }
}
