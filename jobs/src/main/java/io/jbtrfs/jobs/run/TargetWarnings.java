package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.SourceView;
import io.jbtrfs.jobs.state.TargetSurvey;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** Says what a user should know about a target, though it does not keep the backup from going there. */
record TargetWarnings(Target target, SourceView source, TargetSurvey survey, EventLog log) {
    /** Takes the listing from before the transfers. */
    void report(Listing listing) {
        reportPlacement(listing.placement());
        reportOthers(survey.othersIn(listing));
        listing.subvolumes().stream()
                .filter(one -> survey.owns(one)
                        || one.stored().damage() != null
                        || one.stored().unchecked())
                .filter(one -> one.stored().fault() != null)
                .collect(Collectors.groupingBy(TargetWarnings::troubleOf, LinkedHashMap::new, Collectors.toList()))
                .forEach((trouble, affected) -> log.warn(some(affected) + trouble));
    }

    private static String troubleOf(ListedSubvolume replica) {
        return replica.stored().unchecked()
                ? " cannot be checked, and nothing here is pruned meanwhile, since "
                        + replica.stored().fault()
                : " cannot be restored, since " + replica.stored().fault();
    }

    private void reportPlacement(Placement placement) {
        if (placement.isOnFilesystemOf(source.placement()) && !target.sameFilesystem()) {
            boolean inside = placement.isInsideSourceOf(source.replicated(), source.placement());
            log.warn(
                    (inside ? "it lies inside the subvolume that it backs up" : "it is on the source's own filesystem")
                            + ", so one failing disk would take both; mount its disk, or set 'same-filesystem = true' if that is meant");
        }
    }

    private void reportOthers(List<ListedSubvolume> others) {
        if (!others.isEmpty()) {
            String message = some(others) + " may be another machine's, so this job keeps "
                    + (others.size() == 1 ? "it" : "them")
                    + "; give each machine its own directory or 'snapshot-name', or thin out an old history with 'jbtrfs prune'";
            log.report(
                    others.stream().allMatch(survey::wasSeenBefore)
                            ? new RunEvent.Note(message)
                            : new RunEvent.Warning(message));
        }
    }

    private static String some(List<ListedSubvolume> snapshots) {
        return "'" + snapshots.getLast().name() + "'"
                + (snapshots.size() == 1 ? "" : " and " + (snapshots.size() - 1) + " more");
    }
}
