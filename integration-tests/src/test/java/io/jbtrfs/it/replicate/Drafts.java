package io.jbtrfs.it.replicate;

import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Path;

final class Drafts {
    private Drafts() {}

    /** Whether a receive into the directory has written some megabytes of a file. */
    static boolean holdData(Path directory) throws IOException {
        return !Program.of("find", directory, "-type", "f", "-size", "+2M")
                .run()
                .out()
                .isEmpty();
    }
}
