package io.jbtrfs.transport;

import java.io.Closeable;
import java.io.IOException;

final class Closing {
    private Closing() {}

    /** For what is being abandoned, where a failure to close changes nothing. */
    static void quietly(Closeable abandoned) {
        try {
            abandoned.close();
        } catch (IOException _) {
            // The caller has a better error to report, or none is needed.
        }
    }
}
