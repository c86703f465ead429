package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.kernel.ioctl.Durability;
import io.jbtrfs.kernel.plain.PlainVolume;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Opens directories on any filesystem, for {@code --plain}. */
public final class PlainPathResolver implements PathResolver {
    @Override
    public Optional<OpenLocation> open(HostPath path, Use use) throws IOException {
        openMounted(path).close();
        return Optional.of(OpenLocation.ofDirectory(new PlainDirectory(path)));
    }

    private record PlainDirectory(HostPath path) implements SnapshotDirectory {
        @Override
        public Volume openVolume(BytePath below) throws IOException {
            return PlainVolume.open(path.resolve(below));
        }

        @Override
        public List<Name> numberedDirectories() {
            return List.of();
        }

        /** Edits are found by stat, which sees pending writes. */
        @Override
        public void settle() {}

        @Override
        public boolean hasFailed() throws IOException {
            try (Fd directory = Fd.open(path, Open.READ | Open.DIRECTORY)) {
                return Durability.hasFailed(directory);
            }
        }

        @Override
        public Placement placement() {
            return Placements.of(path);
        }

        @Override
        public String identity() throws IOException {
            Stat stat = Stat.of(path);
            return stat.filesystem() + "/" + stat.inode();
        }

        @Override
        public Disk openDisk() throws IOException {
            throw new IOException("'" + path + "' is a plain directory, so jbtrfs knows nothing of its disk");
        }

        @Override
        public void close() {}
    }
}
