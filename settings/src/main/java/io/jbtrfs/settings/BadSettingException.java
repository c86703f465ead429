package io.jbtrfs.settings;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import java.io.IOException;

/** Reports an argument or a line of configuration that cannot be used. Nothing was tried. */
public final class BadSettingException extends IOException {
    public BadSettingException(String message) {
        super(message);
    }

    /** The advice rides on the cause, where {@link FailureText} finds it. */
    public BadSettingException(String message, Advice advice) {
        super(message, new AdvisedException(message, null, advice));
    }

    public BadSettingException(String message, Throwable cause) {
        super(message, cause);
    }
}
