package io.jbtrfs.endpoint.location;

import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.util.Locale;

/** How stream data is compressed on a link. */
public enum WireCompression {
    /** zstd, for as long as the data shrinks. */
    AUTO,
    ZSTD,
    LZ4,
    NONE;

    /** Takes any case. */
    public static WireCompression parse(String text) throws BadSettingException {
        return Spelling.choose("compression", text, values());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
