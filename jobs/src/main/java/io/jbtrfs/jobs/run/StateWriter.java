package io.jbtrfs.jobs.run;

import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.StateFile;
import java.io.IOException;
import java.util.function.UnaryOperator;

/** Holds a run's current {@link State}, and saves each change at once. In a dry run it saves nothing. */
final class StateWriter {
    private final StateFile file;
    private final boolean dryRun;
    private final EventLog log;
    private State current;
    private boolean unsaved;
    private boolean reported;

    StateWriter(StateFile file, boolean dryRun, EventLog log) {
        this.file = file;
        this.dryRun = dryRun;
        this.log = log;
        this.current = file.state();
    }

    synchronized State current() {
        return current;
    }

    /** Backups go on without a state file. Its failure is reported once. */
    synchronized void update(UnaryOperator<State> change) {
        State next = change.apply(current);
        unsaved |= !next.equals(current);
        current = next;
        try {
            if (unsaved && !dryRun) {
                file.save(current);
                unsaved = false;
            }
        } catch (IOException e) {
            if (!reported) {
                log.fail(e);
            }
            reported = true;
        }
    }
}
