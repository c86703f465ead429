package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.kernel.admin.ExtentUsers;
import io.jbtrfs.kernel.admin.MountedFilesystem;
import io.jbtrfs.linux.Host;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.PathFinder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Names what a mounted scrub could not repair. The kernel tells only its log, where it drops lines when there are many,
 * and where it may give just the stripe. So the log is taken as a hint, and a file is named if reading it there fails.
 */
final class LoggedDamage {
    private static final Pattern UNREPAIRED =
            Pattern.compile("unable to fixup .* at logical ([0-9]{1,18}) on dev (\\S+)");
    private static final int MOST_STRIPES = 1000;

    private LoggedDamage() {}

    static List<Damage> find(MountedDisk disk, ScrubListener listener) {
        List<Damage> damage = new ArrayList<>();
        try {
            DamagedFiles files = new DamagedFiles();
            MountedFilesystem filesystem = disk.filesystem();
            for (long address : suspects(filesystem)) {
                listener.working();
                List<ExtentUser> users = disk.usersOf(address, false);
                if (!users.isEmpty() && ExtentUsers.isUnreadable(filesystem, users.getFirst())) {
                    files.add(users, filesystem.sectorSize());
                }
            }
            damage.addAll(files.name(new PathFinder(disk)));
        } catch (IOException e) {
            listener.warn("cannot name the damaged files: " + e.getMessage());
        }
        return damage;
    }

    private static Set<Long> suspects(MountedFilesystem filesystem) throws IOException {
        Set<String> devices =
                filesystem.devices().stream().map(DeviceInfo::label).collect(Collectors.toSet());
        List<Long> stripes = UNREPAIRED
                .matcher(Host.kernelLog().toLosslessText())
                .results()
                .filter(line -> devices.contains(line.group(2)))
                .map(line -> Long.parseLong(line.group(1)))
                .toList();
        Set<Long> sectors = new TreeSet<>();
        for (long start : stripes.subList(Math.max(0, stripes.size() - MOST_STRIPES), stripes.size())) {
            for (long at = start; at < start + Chunk.STRIPE_LENGTH; at += filesystem.sectorSize()) {
                sectors.add(at);
            }
        }
        return sectors;
    }
}
