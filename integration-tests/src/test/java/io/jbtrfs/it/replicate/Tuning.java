package io.jbtrfs.it.replicate;

import io.jbtrfs.it.fixture.Lab;

/** Settings that make small transfers behave as large ones do. */
final class Tuning {
    static final String VARIABLE = "JBTRFS_JAVA_OPTIONS";
    static final String QUICK_RETRIES = "-Djbtrfs.retryMillis=50";
    static final String SMALL_CHECKPOINTS = QUICK_RETRIES + " -Djbtrfs.checkpointBytes=" + 2 * Lab.MIB;

    private Tuning() {}
}
