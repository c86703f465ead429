package io.jbtrfs.model;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A failure whose message is the cause alone. {@link FailureText} adds the advice, also when another exception wraps this. */
public class AdvisedException extends IOException {
    private final List<Advice> advice;

    /** The pieces of advice are alternatives, the best one first. */
    public AdvisedException(String message, @Nullable Throwable cause, Advice... advice) {
        super(message, cause);
        this.advice = List.of(advice);
    }

    public final List<Advice> advice() {
        return advice;
    }
}
