package io.jbtrfs.maintenance.scrub;

import java.io.IOException;

/** Hears from a scrub, on the thread that started it. */
public interface ScrubListener {
    void warn(String message);

    /** Called every second or so, as long as it runs. Throwing stops it. */
    default void working() throws IOException {}
}
