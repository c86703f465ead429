package io.jbtrfs.it.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Records what happens under one seed, to tell the story of a breach and to count what the seeds have covered. */
final class Journal {
    /** What must be seen for the rules to have been put to the test. */
    enum Result {
        RUN_SUCCEEDED,
        RUN_FAILED,
        RUN_KILLED,
        HEALTHY,
        UNHEALTHY,
        SOURCE_PRUNED,
        DISK_PRUNED,
        ARCHIVE_PRUNED,
        PRUNED_WHILE_FULL,
        PRUNED_WITHOUT_STATE,
        KEPT_ANOTHER_MACHINES,
        MOUNT_POINT_AVOIDED,
        ROT_FOUND
    }

    private final long seed;
    private final Model model;
    private final Map<Enum<?>, Integer> counts;
    private final List<String> lines = new ArrayList<>();

    /** It adds to the counts of events and results. */
    Journal(long seed, Model model, Map<Enum<?>, Integer> counts) {
        this.seed = seed;
        this.model = model;
        this.counts = counts;
    }

    void happened(Event event, String detail) {
        counts.merge(event, 1, Integer::sum);
        note(event + ": " + detail);
    }

    void saw(Result result) {
        counts.merge(result, 1, Integer::sum);
    }

    void note(String line) {
        lines.add(model.night + "  " + line);
    }

    Breach breach(Rule rule, String what) {
        return new Breach(
                rule,
                "seed %d, night %d: %s: %s\n%s\n%s"
                        .formatted(seed, model.night, rule, what, model.setup, String.join("\n", lines)));
    }
}
