package io.jbtrfs.transport;

import java.io.IOException;

/** Lets long work end early once nobody waits for its result. */
interface Liveness {
    Liveness ALWAYS = () -> {};

    void require() throws IOException;
}
