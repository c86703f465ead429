package io.jbtrfs.jobs.status;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a status in Prometheus's text format. What is not known has no sample. */
public final class Metrics {
    private final Status status;
    private final StringBuilder out = new StringBuilder();

    private Metrics(Status status) {
        this.status = status;
    }

    public static String text(Status status) {
        return new Metrics(status).write();
    }

    private String write() {
        ofJobs("source_up", "Whether the snapshot directory could be read.", job -> bit(job.error() == null));
        ofJobs("source_free_bytes", "Free space beside the snapshots.", Status.OfJob::freeBytes);
        ofJobs("snapshot_timestamp_seconds", "When the newest snapshot was taken.", job -> takenAt(job.newest()));
        ofJobs(
                "last_run_timestamp_seconds",
                "When a run last got as far as the snapshots.",
                job -> seconds(job.lastRun()));
        ofJobs(
                "last_run_success",
                "Whether the last run had no failure.",
                job -> bit(job.lastRun() != null && !job.lastRunFailed()));
        ofJobs("job_healthy", "Whether 'jbtrfs status' exits 0 for the job.", job -> bit(job.isHealthy()));
        ofTargets("target_up", "Whether the target could be reached.", target -> bit(target.error() == null));
        ofTargets("target_free_bytes", "Free space on the target.", Status.OfTarget::freeBytes);
        ofTargets(
                "replica_timestamp_seconds",
                "When the newest replica's snapshot was taken.",
                target -> takenAt(target.newest()));
        ofTargets(
                "replica_age_seconds",
                "The age of the newest replica, when this was written.",
                target -> target.newest() != null
                        ? (Long) target.newest().age(status.now()).toSeconds()
                        : null);
        ofTargets(
                "replica_max_age_seconds",
                "The configured max-age.",
                target -> target.target().maxAge() != null
                        ? (Long) target.target().maxAge().toSeconds()
                        : null);
        ofTargets("replica_stale", "Whether some series has no replica within max-age.", target -> bit(target.stale()));
        ofTargets("snapshots_behind", "Snapshots newer than the newest replica.", Status.OfTarget::behind);
        ofTargets("partial_transfers", "Transfers waiting to be resumed.", Status.OfTarget::partialTransfers);
        ofDisks("target_device_errors", "Errors counted on the target's devices.", DiskHealth::deviceErrors);
        ofDisks("target_missing_devices", "Devices that the target's filesystem lacks.", DiskHealth::missingDevices);
        ofDisks(
                "target_scrub_failed",
                "Whether the last scrub found uncorrectable errors or did not finish.",
                disk -> disk.scrub() == null ? null : bit(disk.scrub().failed()));
        ofDisks(
                "target_scrub_timestamp_seconds",
                "When the last scrub started.",
                disk -> disk.scrub() == null ? null : seconds(disk.scrub().started()));
        return out.toString();
    }

    private void ofDisks(String name, String help, Function<DiskHealth, @Nullable Long> value) {
        ofTargets(name, help, target -> target.disk() == null ? null : value.apply(target.disk()));
    }

    private void ofJobs(String name, String help, Function<Status.OfJob, @Nullable Long> value) {
        heading(name, help);
        status.jobs().forEach(job -> sample(name, labelOf(job), value.apply(job)));
    }

    private void ofTargets(String name, String help, Function<Status.OfTarget, @Nullable Long> value) {
        heading(name, help);
        for (Status.OfJob job : status.jobs()) {
            for (Status.OfTarget target : job.targets()) {
                sample(
                        name,
                        labelOf(job) + ","
                                + label("target", target.target().location().toString()),
                        value.apply(target));
            }
        }
    }

    private void heading(String name, String help) {
        out.append("# HELP jbtrfs_" + name + " " + help + "\n# TYPE jbtrfs_" + name + " gauge\n");
    }

    private void sample(String name, String labels, @Nullable Long value) {
        if (value != null) {
            out.append("jbtrfs_" + name + "{" + labels + "} " + value + "\n");
        }
    }

    /** Not "job", which Prometheus takes for itself. */
    private static String labelOf(Status.OfJob job) {
        return label("job_name", job.job().name());
    }

    private static String label(String name, String printable) {
        return name + "=\"" + printable.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
    }

    private static Long bit(boolean value) {
        return value ? 1L : 0L;
    }

    private static @Nullable Long takenAt(@Nullable DatedSnapshot snapshot) {
        return snapshot == null ? null : seconds(snapshot.time());
    }

    private static @Nullable Long seconds(@Nullable Instant time) {
        return time == null ? null : time.getEpochSecond();
    }
}
