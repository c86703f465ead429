package io.jbtrfs.model;

/**
 * A next step after a failure. It is kept apart from the cause, since the code that fails does not know which command is
 * running, and so whether the user can take the step.
 */
public sealed interface Advice {
    /** A step that does not depend on the command. */
    record Always(String text) implements Advice {}

    /**
     * A step that takes an option of the command, or the key of the same name in a job.
     *
     * @param option its long name, without dashes
     * @param template the text, with %s for the option
     */
    record WithOption(String option, String template) implements Advice {}

    /** A step that makes sense only in one command, such as "scrub", and in those below it. */
    record InCommand(String command, String text) implements Advice {}
}
