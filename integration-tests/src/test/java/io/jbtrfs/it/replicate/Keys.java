package io.jbtrfs.it.replicate;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Path;

/** A key made by {@code jbtrfs keygen}. */
public record Keys(Path file, String fingerprint) {
    public static Keys generate(Lab lab) throws IOException {
        Path file = lab.file("key");
        return new Keys(file, Program.inProcess("keygen", file).check().out().strip());
    }
}
