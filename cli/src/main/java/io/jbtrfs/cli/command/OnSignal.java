package io.jbtrfs.cli.command;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.model.Threads;
import java.io.Closeable;

/** Runs an action if SIGINT, SIGTERM or SIGHUP ends the program before this is closed. */
public final class OnSignal implements AutoCloseable {
    private final Thread hook;

    public OnSignal(Console console, Closeable action) {
        hook = new Thread(() -> Failures.guard(new Invocation(console, 0, "text"), () -> {
            action.close();
            return ExitCode.DONE;
        }));
        Runtime.getRuntime().addShutdownHook(hook);
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException _) {
            // The signal has come. The action may be using what the caller is about to close.
            Threads.joinUninterruptibly(hook);
        }
    }
}
