package io.jbtrfs.cli.output;

/** Names the codes that the program exits with. */
public final class ExitCode {
    public static final int DONE = 0;

    /** Failed, or found a difference. */
    public static final int FAILED = 1;

    /** Bad usage or configuration. */
    static final int USAGE = 2;

    public static final int LOCKED = 3;
    public static final int SOME_JOBS_FAILED = 10;

    private ExitCode() {}
}
