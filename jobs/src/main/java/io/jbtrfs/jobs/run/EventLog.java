package io.jbtrfs.jobs.run;

import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.model.FailureText;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Collects the events of one location for its outcome, and passes each on as it happens. Any thread may report. */
final class EventLog {
    interface Work {
        void run() throws IOException;
    }

    interface Query<T> {
        T get() throws IOException;
    }

    private final Consumer<RunEvent> listener;
    private final List<RunEvent> events;

    EventLog(Consumer<RunEvent> listener, List<RunEvent> earlier) {
        this.listener = listener;
        this.events = new ArrayList<>(earlier);
    }

    synchronized void report(RunEvent event) {
        events.add(event);
        listener.accept(event);
    }

    void warn(String message) {
        report(new RunEvent.Warning(message));
    }

    void retrying(IOException cause, int attempt, Duration delay) {
        report(new RunEvent.Retrying(cause, attempt, delay));
    }

    void fail(Throwable cause) {
        report(new RunEvent.Failure(cause));
    }

    synchronized List<RunEvent> events() {
        return List.copyOf(events);
    }

    synchronized boolean failed() {
        return RunEvent.anyFailure(events);
    }

    /** Does the work. If that fails, the cause is reported and returned. */
    Optional<Throwable> failureOf(Work work) {
        Throwable cause;
        try {
            work.run();
            return Optional.empty();
        } catch (IOException | RuntimeException e) {
            // Even a bug in one job must not cost the others their backups, or skip an 'after' command.
            cause = FailureText.unwrap(e);
        }
        fail(cause);
        return Optional.of(cause);
    }

    /** Whether the work went well. A failure is reported. */
    boolean attempt(Work work) {
        return failureOf(work).isEmpty();
    }

    /** The answer, or nothing after a failure, which is reported. */
    <T> Optional<T> answerTo(Query<T> query) {
        List<T> answer = new ArrayList<>();
        attempt(() -> answer.add(query.get()));
        return answer.stream().findFirst();
    }
}
