package io.jbtrfs.model;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Puts a failure into words: its cause, and then those next steps that its reader can take. */
public final class FailureText {
    private FailureText() {}

    /** What the reader of a message is able to do. */
    public interface Reader {
        /** One who cannot choose the command or its options, such as a client that hears from a server. */
        Reader REMOTE = new Reader() {};

        /** How the reader would write that option, if it has any use for it. */
        default Optional<String> spell(String option) {
            return Optional.empty();
        }

        default boolean isRunning(String command) {
            return false;
        }
    }

    public static String of(Throwable thrown, Reader reader) {
        Throwable failure = unwrap(thrown);
        if (isBug(failure)) {
            return "internal error: " + failure;
        }
        List<String> steps = adviceIn(failure).stream()
                .flatMap(advice -> word(advice, reader).stream())
                .toList();
        return failure.getMessage() + (steps.isEmpty() ? "" : "; " + String.join(", or ", steps));
    }

    /** Every failure that we expect is an {@link IOException} with a message. */
    public static boolean isBug(Throwable thrown) {
        return !(unwrap(thrown) instanceof IOException expected && expected.getMessage() != null);
    }

    /** Takes off the wrapper that carries an {@link IOException} through a lambda. */
    public static Throwable unwrap(Throwable thrown) {
        return thrown instanceof UncheckedIOException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }

    /** The lines of the stack trace, with those of its causes. */
    public static List<String> stackTrace(Throwable failure) {
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        return trace.toString().replace("\t", "    ").lines().toList();
    }

    /** The advice of a failure and of its causes. That of the innermost cause comes first. */
    public static List<Advice> adviceIn(Throwable failure) {
        List<Advice> all = new ArrayList<>();
        for (Throwable next = failure; next != null; next = next.getCause()) {
            if (next instanceof AdvisedException advised) {
                all.addAll(0, advised.advice());
            }
        }
        return all;
    }

    private static Optional<String> word(Advice advice, Reader reader) {
        return switch (advice) {
            case Advice.Always(String text) -> Optional.of(text);
            case Advice.WithOption(String option, String template) ->
                reader.spell(option).map(spelled -> template.replace("%s", spelled));
            case Advice.InCommand(String command, String text) ->
                Optional.of(text).filter(_ -> reader.isRunning(command));
        };
    }
}
