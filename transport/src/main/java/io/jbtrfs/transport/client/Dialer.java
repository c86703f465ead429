package io.jbtrfs.transport.client;

import io.jbtrfs.transport.protocol.Duplex;
import java.io.IOException;

/** Opens a new link to a server each time that it is asked. */
public interface Dialer {
    Duplex dial() throws IOException;

    /** Whether a person may be asked for a password before the server speaks. */
    default boolean mayPrompt() throws IOException {
        return false;
    }
}
