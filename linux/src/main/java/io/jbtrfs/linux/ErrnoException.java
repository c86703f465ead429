package io.jbtrfs.linux;

import java.io.IOException;

/** Reports a failed system call. The message is the bare cause until {@link #during} adds what was being done. */
public final class ErrnoException extends IOException {
    private final int number;

    ErrnoException(int number) {
        this(number, Errno.describe(number));
    }

    private ErrnoException(int number, String message) {
        super(message);
        this.number = number;
    }

    public boolean is(Errno... candidates) {
        for (Errno candidate : candidates) {
            if (candidate.number() == number) {
                return true;
            }
        }
        return false;
    }

    /** The same failure as "cannot ACTION: cause". */
    public ErrnoException during(String action) {
        ErrnoException described = new ErrnoException(number, "cannot " + action + ": " + getMessage());
        described.initCause(this);
        return described;
    }
}
