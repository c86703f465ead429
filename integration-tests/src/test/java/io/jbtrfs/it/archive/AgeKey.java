package io.jbtrfs.it.archive;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Path;

/** A key pair from Debian's age-keygen. */
public record AgeKey(Path file, String recipient) {
    public static AgeKey create(Lab lab) throws IOException {
        Path file = lab.directory().resolve("key");
        Program.of("age-keygen", "-o", file).check();
        return new AgeKey(
                file, Program.of("age-keygen", "-y", file).check().out().strip());
    }
}
