package io.jbtrfs.transport;

import io.jbtrfs.kernel.KernelSnapshot;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.kernel.PlainVolume;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Volume;
import java.io.Closeable;
import java.io.IOException;

/** Opens what the paths of a command line name, and closes it all again. One thread at a time. */
public final class Storage implements Closeable {
    private final Cleanup opened = new Cleanup();

    public Snapshot snapshot(HostPath path) throws IOException {
        return opened.add(KernelSnapshot.open(path));
    }

    public Volume volume(HostPath directory, Volume.Reach reach) throws IOException {
        return opened.add(KernelVolume.open(directory, reach));
    }

    /** A volume that reaches as far as a mount point that the user named. */
    public Volume volumeBelow(HostPath mountPoint, HostPath directory) throws IOException {
        return opened.add(KernelVolume.openBelow(mountPoint, directory));
    }

    public Volume plainVolume(HostPath directory) throws IOException {
        return opened.add(PlainVolume.open(directory));
    }

    @Override
    public void close() throws IOException {
        opened.close();
    }
}
