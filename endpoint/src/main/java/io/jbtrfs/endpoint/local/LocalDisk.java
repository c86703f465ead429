package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Liveness;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskFacet;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Checks and measures the disk under a location. Other clients may share that disk, so only the location's files are named. */
public record LocalDisk(LocalLocation location) implements DiskFacet {
    @Override
    public Optional<DiskHealth> health() throws IOException {
        try (OpenLocation opened = location.openIfPresent().orElse(null)) {
            return opened == null ? Optional.empty() : Optional.of(healthOf(opened));
        }
    }

    private static DiskHealth healthOf(OpenLocation opened) throws IOException {
        try (Disk disk = opened.openDisk()) {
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

    @Override
    public CompletedScrub scrub(BooleanSupplier giveUp) throws IOException {
        return scrubWhile(() -> {
            if (giveUp.getAsBoolean()) {
                throw CompletedScrub.givenUp();
            }
        });
    }

    public CompletedScrub scrubWhile(Liveness wanted) throws IOException {
        List<String> warnings = new ArrayList<>();
        // An image can be scrubbed before it has the directory.
        try (OpenLocation opened = location.open(PathResolver.Use.RECEIVE);
                Disk disk = opened.openDisk()) {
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
            List<String> named = result.damage().isEmpty() ? List.of() : ownDamage(opened, disk, result, warnings);
            return new CompletedScrub(
                    counts.bytes(),
                    counts.get(ScrubCounter.CORRECTED_ERRORS),
                    counts.uncorrectable(),
                    named,
                    result.damage().size() - named.size(),
                    warnings);
        }
    }

    private static List<String> ownDamage(OpenLocation opened, Disk disk, ScrubResult result, List<String> warnings) {
        Set<BytePath> own = new HashSet<>();
        try {
            PathFinder paths = new PathFinder(disk);
            for (long id : idsIn(opened)) {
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

    @Override
    public Map<Long, Long> exclusiveSizes() throws IOException {
        try (OpenLocation opened = location.open(PathResolver.Use.READ);
                Disk disk = opened.openDisk()) {
            return ExclusiveSizes.of(disk, idsIn(opened));
        }
    }

    private static List<Long> idsIn(OpenLocation opened) throws IOException {
        return opened.list().subvolumes().stream()
                .map(listed -> listed.subvolume().id())
                .toList();
    }
}
