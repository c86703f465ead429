package io.jbtrfs.cli;

/** What the program exits with. */
final class ExitCode {
    static final int DONE = 0;

    /** Failed, or found a difference. */
    static final int FAILED = 1;

    /** Bad usage or configuration. */
    static final int USAGE = 2;

    static final int LOCKED = 3;
    static final int SOME_JOBS_FAILED = 10;

    private ExitCode() {}
}
