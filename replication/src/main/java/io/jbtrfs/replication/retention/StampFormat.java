package io.jbtrfs.replication.retention;

import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** How the time is written in a snapshot's name. */
public enum StampFormat {
    SHORT("uuuuMMdd"),
    LONG("uuuuMMdd'T'HHmm"),
    LONG_ISO("uuuuMMdd'T'HHmmssxx");

    private final DateTimeFormatter formatter;

    StampFormat(String pattern) {
        formatter = DateTimeFormatter.ofPattern(pattern, Locale.ROOT);
    }

    String format(ZonedDateTime time) {
        return formatter.format(time);
    }
}
