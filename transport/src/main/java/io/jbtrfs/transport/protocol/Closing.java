package io.jbtrfs.transport.protocol;

import java.io.Closeable;
import java.io.IOException;

/** Closes what is being abandoned. */
public final class Closing {
    private Closing() {}

    /** For what is being abandoned, where a failure to close changes nothing. */
    public static void quietly(Closeable abandoned) {
        try {
            abandoned.close();
        } catch (IOException _) {
            // The caller has a better error to report, or none is needed.
        }
    }
}
