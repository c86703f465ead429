package io.jbtrfs.endpoint;

import java.io.IOException;

/** Lets long work end early once nobody waits for its result. */
public interface Liveness {
    Liveness ALWAYS = () -> {};

    void require() throws IOException;
}
