package io.jbtrfs.settings;

import java.io.IOException;

/** Reports an argument or a line of configuration that cannot be used. Nothing was tried. */
public final class BadSettingException extends IOException {
    public BadSettingException(String message) {
        super(message);
    }

    public BadSettingException(String message, Throwable cause) {
        super(message, cause);
    }
}
