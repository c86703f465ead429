package io.jbtrfs.endpoint;

import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.util.Locale;

/** What a client may do. Every level may list. */
public enum Access {
    APPEND,
    READ,
    FULL;

    /** Takes any case. */
    public static Access parse(String text) throws BadSettingException {
        return Spelling.choose("access level", text, values());
    }

    /** Receive snapshots, and discard partial transfers. */
    public boolean mayReceive() {
        return this != READ;
    }

    /** Send, digest and describe. */
    public boolean mayRead() {
        return this != APPEND;
    }

    /** Take and delete snapshots, and scrub. */
    public boolean mayManage() {
        return this == FULL;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
