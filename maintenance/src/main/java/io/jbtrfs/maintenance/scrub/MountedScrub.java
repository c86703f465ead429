package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.MountedFilesystem;
import io.jbtrfs.kernel.admin.ReplaceIoctls;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.kernel.admin.ScrubIoctls;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Host;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.Pause;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.Cleanup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Has the kernel scrub the devices side by side, and keeps the record up to date. */
public final class MountedScrub {
    private static final long SECONDS_BETWEEN_RECORDS = 5;

    private final MountedDisk disk;
    private final ScrubOptions options;
    private final List<DeviceScrub> origins;
    private final ScrubRecords records;
    private final CompletableFuture<Boolean> recorded = new CompletableFuture<>();
    private boolean warned;

    private record Ended(DeviceScrub scrub, @Nullable IOException failure) {}

    private MountedScrub(MountedDisk disk, ScrubOptions options, List<DeviceScrub> origins) throws IOException {
        this.disk = disk;
        this.options = options;
        this.origins = origins;
        this.records = ScrubRecords.of(disk.uuid());
    }

    /** Checks that it can start. */
    public static MountedScrub fromStart(MountedDisk disk, ScrubOptions options) throws IOException {
        requirePossible(disk, options);
        List<DeviceScrub> origins = disk.devices().stream()
                .filter(device -> device.path() != null && device.id() != 0)
                .map(device -> new DeviceScrub(device.id(), ScrubState.RUNNING, Scrubs.now(), 0, 0, ScrubCounts.NONE))
                .toList();
        return new MountedScrub(disk, options, origins);
    }

    /** Empty if there is nothing to resume. */
    public static Optional<MountedScrub> fromRecord(MountedDisk disk, ScrubOptions options) throws IOException {
        requirePossible(disk, options);
        long now = Scrubs.now();
        List<DeviceScrub> origins = Scrubs.status(disk).stream()
                .filter(last -> last.state().isResumable())
                .map(last -> new DeviceScrub(
                        last.device(),
                        ScrubState.RUNNING,
                        last.started() == 0 ? now : last.started(),
                        now,
                        last.duration(),
                        last.counts()))
                .toList();
        return origins.isEmpty() ? Optional.empty() : Optional.of(new MountedScrub(disk, options, origins));
    }

    /** A start that the kernel would refuse must not cost the record of the last scrub. */
    private static void requirePossible(MountedDisk disk, ScrubOptions options) throws IOException {
        MountedFilesystem filesystem = disk.filesystem();
        String refusal = "cannot scrub '" + disk.path() + "': ";
        if (ReplaceIoctls.status(filesystem).isRunning()) {
            throw new IOException(refusal + "a device is being replaced; see 'jbtrfs replace status'");
        }
        for (DeviceInfo device : options.force() ? disk.devices() : filesystem.devices()) {
            if (ScrubIoctls.progress(filesystem, device.id()).isPresent()) {
                throw new IOException(
                        refusal
                                + "a scrub is already running; see 'jbtrfs scrub status', or stop it with 'jbtrfs scrub cancel'");
            }
        }
        if (!options.readOnly() && filesystem.fd().isMountedReadOnly()) {
            throw new AdvisedException(
                    refusal + "it is mounted read-only",
                    null,
                    new Advice.InCommand("scrub", "use -r to check it without repairs"));
        }
    }

    public ScrubResult run(ScrubListener listener) throws IOException {
        List<CompletableFuture<Ended>> workers = new ArrayList<>();
        List<Ended> endings;
        try {
            record(origins, listener);
            for (DeviceScrub origin : origins) {
                workers.add(CompletableFuture.supplyAsync(
                        () -> scrub(origin),
                        work -> Thread.ofPlatform().name("scrub").start(work)));
            }
            IOException stopped = watch(workers, listener);
            endings = workers.stream().map(CompletableFuture::join).toList();
            record(endings.stream().map(Ended::scrub).toList(), listener);
            if (stopped != null) {
                throw stopped;
            }
        } finally {
            recorded.complete(true);
        }
        // After a resumption, the devices that were done before count too.
        Map<Long, DeviceScrub> all = new TreeMap<>();
        Scrubs.status(disk).stream()
                .filter(scrub -> scrub.state() == ScrubState.FINISHED)
                .forEach(scrub -> all.put(scrub.device(), scrub));
        endings.forEach(ended -> all.put(ended.scrub.device(), ended.scrub));
        boolean damaged = DeviceScrub.sum(all.values()).counts().uncorrectable() > 0;
        return new ScrubResult(
                List.copyOf(all.values()),
                damaged ? LoggedDamage.find(disk, listener) : List.of(),
                endings.stream()
                        .map(Ended::failure)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
    }

    /** From another thread, once {@link #run} has been called. Returns when the record has been written. */
    public void stop() throws IOException {
        while (!recorded.isDone()) {
            ScrubIoctls.cancel(disk.filesystem());
            Pause.of(Duration.ofMillis(20));
        }
    }

    /** Returns when all have ended, with what made us cancel them, if anything did. */
    private @Nullable IOException watch(List<CompletableFuture<Ended>> workers, ScrubListener listener)
            throws IOException {
        CompletableFuture<Void> all = CompletableFuture.allOf(workers.toArray(CompletableFuture<?>[]::new));
        try {
            for (long round = 1; !endsWithinASecond(all); round++) {
                listener.working();
                if (round % SECONDS_BETWEEN_RECORDS == 0) {
                    record(progress(workers), listener);
                }
            }
            return null;
        } catch (IOException e) {
            do {
                Cleanup.after(e, () -> ScrubIoctls.cancel(disk.filesystem()));
            } while (!endsWithinASecond(all));
            return e;
        }
    }

    private static boolean endsWithinASecond(CompletableFuture<Void> work) {
        return work.handle((_, _) -> true)
                .completeOnTimeout(false, 1, TimeUnit.SECONDS)
                .join();
    }

    private List<DeviceScrub> progress(List<CompletableFuture<Ended>> workers) throws IOException {
        List<DeviceScrub> scrubs = new ArrayList<>();
        for (int i = 0; i < origins.size(); i++) {
            DeviceScrub origin = origins.get(i);
            if (workers.get(i).isDone()) {
                scrubs.add(workers.get(i).join().scrub);
            } else {
                ScrubIoctls.progress(disk.filesystem(), origin.device())
                        .ifPresent(counts -> scrubs.add(
                                origin.advanced(ScrubState.RUNNING, Scrubs.now() - origin.lastBegun(), counts)));
            }
        }
        return scrubs;
    }

    private Ended scrub(DeviceScrub origin) {
        try {
            Host.setIoPriority(options.ioClass(), options.ioLevel());
        } catch (ErrnoException _) {
            // It is only a courtesy to other readers, which some sandboxes forbid.
        }
        ScrubIoctls.Result result = ScrubIoctls.scrub(
                disk.filesystem(),
                origin.device(),
                origin.counts().get(ScrubCounter.LAST_PHYSICAL),
                options.readOnly());
        ErrnoException failure = result.failure();
        ScrubState state = failure == null ? ScrubState.FINISHED : ScrubState.ABORTED;
        return new Ended(
                origin.advanced(state, Scrubs.now() - origin.lastBegun(), result.counts()),
                failure == null || failure.is(Errno.ECANCELED) ? null : failure);
    }

    private void record(List<DeviceScrub> scrubs, ScrubListener listener) {
        try {
            records.update(scrubs);
        } catch (IOException e) {
            if (!warned) {
                listener.warn(String.valueOf(e.getMessage()));
            }
            warned = true;
        }
    }
}
