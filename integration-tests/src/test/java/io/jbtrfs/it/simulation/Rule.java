package io.jbtrfs.it.simulation;

/** What the simulation holds the product to. */
enum Rule {
    /** After a run that succeeds, each required target can restore the newest snapshot of each series. */
    SUCCESS_MEANS_BACKED_UP,
    /** A healthy job's last run did not fail, and its targets can restore each of its series within max-age. */
    HEALTHY_MEANS_BACKED_UP,
    MOUNT_POINT_GETS_NOTHING,
    /** A run that succeeds with nothing to send, or onto the source's own filesystem, says so. */
    WARNS,
    DELETES_ONLY_ITS_OWN,
    DELETES_ONLY_BY_POLICY,
    /** Deleting takes a run that went well for that target, or a target that is full. */
    DELETES_ONLY_AFTER_SUCCESS,
    /** No run deletes what an archived stream, or the next transfer, builds on. */
    KEEPS_WHAT_IS_BUILT_ON,
    /** From the second calm night on, runs succeed and the job is healthy. */
    RECOVERS,
    /** On such nights, nothing is left of a machine's own history that the policy drops. */
    PRUNES,
    /** No failure is a bug's exception, and no endpoint stays open. */
    ENDS_CLEANLY
}
