package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.jobs.outcome.RunEvent;

/** Words the events that carry an exception and are no error, by way of {@link Failures#describe}. */
final class EventText {
    private EventText() {}

    static String of(Invocation invocation, RunEvent.Warning warning) {
        return warning.message()
                + (warning.cause() == null ? "" : ": " + Failures.describe(invocation, warning.cause()));
    }

    static String of(Invocation invocation, RunEvent.Away away) {
        return (away.beforeSkipped() ? "away, maybe because a dry run skips 'before' and 'mount': " : "away: ")
                + Failures.describe(invocation, away.cause());
    }

    static String of(Invocation invocation, RunEvent.Retrying retry) {
        return Failures.describeRetry(invocation, retry.cause(), retry.attempt(), retry.delay());
    }

    static void printWarning(Invocation invocation, String prefix, RunEvent.Warning warning) {
        invocation.warn(prefix + of(invocation, warning));
        Failures.printTrace(invocation, warning.cause());
    }
}
