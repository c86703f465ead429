package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.maintenance.quota.ExclusiveSizes;
import io.jbtrfs.maintenance.scrub.Damage;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.ScrubListener;
import io.jbtrfs.maintenance.scrub.ScrubResult;
import io.jbtrfs.maintenance.scrub.ScrubState;
import io.jbtrfs.maintenance.scrub.Scrubs;
import io.jbtrfs.model.BytePath;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Looks after the disk under a place. Other clients may share that disk, so only the place's own files are named. */
final class LocalDisk {
    private LocalDisk() {}

    static DiskHealth health(OpenLocation place) throws IOException {
        try (Disk disk = place.openDisk()) {
            long errors = 0;
            long missing = 0;
            for (DeviceInfo device : disk.devices()) {
                errors += disk.errors(device.id()).total();
                missing += device.path() == null && disk instanceof MountedDisk ? 1 : 0;
            }
            return new DiskHealth(errors, missing, summary(DeviceScrub.sum(Scrubs.status(disk))));
        }
    }

    private static DiskHealth.@Nullable Scrub summary(DeviceScrub scrub) {
        DiskHealth.Progress progress = switch (scrub.state()) {
            case NEVER -> null;
            case RUNNING -> DiskHealth.Progress.RUNNING;
            case FINISHED -> DiskHealth.Progress.FINISHED;
            case ABORTED, INTERRUPTED -> DiskHealth.Progress.STOPPED;
        };
        return progress == null
                ? null
                : new DiskHealth.Scrub(
                        Instant.ofEpochSecond(scrub.started()),
                        progress,
                        scrub.counts().get(ScrubCounter.CORRECTED_ERRORS),
                        scrub.counts().uncorrectable());
    }

    static CompletedScrub scrub(OpenLocation place, Liveness wanted) throws IOException {
        List<String> warnings = new ArrayList<>();
        try (Disk disk = place.openDisk()) {
            ScrubResult result = Scrubs.resumeOrRun(disk, new ScrubListener() {
                @Override
                public void warn(String message) {
                    if (warnings.size() < CompletedScrub.MOST_NAMED) {
                        warnings.add(message);
                    }
                }

                @Override
                public void working() throws IOException {
                    wanted.require();
                }
            });
            if (result.failure() != null) {
                throw result.failure();
            }
            if (result.total().state() != ScrubState.FINISHED) {
                throw new IOException("the scrub of '" + disk.path() + "' was canceled");
            }
            ScrubCounts counts = result.total().counts();
            List<String> named = result.damage().isEmpty() ? List.of() : ownDamage(place, disk, result, warnings);
            return new CompletedScrub(
                    counts.bytes(),
                    counts.get(ScrubCounter.CORRECTED_ERRORS),
                    counts.uncorrectable(),
                    named,
                    result.damage().size() - named.size(),
                    warnings);
        }
    }

    private static List<String> ownDamage(OpenLocation place, Disk disk, ScrubResult result, List<String> warnings) {
        Set<BytePath> own = new HashSet<>();
        try {
            PathFinder paths = new PathFinder(disk);
            for (long id : idsIn(place)) {
                paths.ofSubvolume(id).ifPresent(own::add);
            }
        } catch (IOException e) {
            warnings.add("cannot name the damaged files: " + e.getMessage());
        }
        return result.damage().stream()
                .filter(damage -> own.contains(damage.subvolume()))
                .limit(CompletedScrub.MOST_NAMED)
                .map(Damage::describe)
                .toList();
    }

    static Map<Long, Long> exclusiveSizes(OpenLocation place) throws IOException {
        try (Disk disk = place.openDisk()) {
            return ExclusiveSizes.of(disk, idsIn(place));
        }
    }

    private static List<Long> idsIn(OpenLocation place) throws IOException {
        return place.list().subvolumes().stream()
                .map(listed -> listed.subvolume().id())
                .toList();
    }
}
