package io.jbtrfs.maintenance.scrub;

import java.io.IOException;

/** Is told of a scrub's warnings and progress, on the thread that started it. */
public interface ScrubListener {
    void warn(String message);

    /** Called every second or so, as long as it runs. Throwing stops it. */
    default void working() throws IOException {}
}
