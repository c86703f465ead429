package io.jbtrfs.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.model.HostPath;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Debian's age, at the sizes where a chunk ends. */
class AgeFormatTest {
    private static final int CHUNK = 64 * 1024;
    private static final int HEADER = 184;

    @Test
    void eitherSideReadsTheOther(@TempDir Path directory) throws IOException {
        Path key = directory.resolve("key");
        Path file = directory.resolve("file");
        Program.of("age-keygen", "-o", key).check();
        String recipient = Program.of("age-keygen", "-y", key).check().out().strip();
        AgeFormat.Identities identities = AgeFormat.Identities.read(HostPath.of(key.toString()));
        for (int edge : new int[] {2, CHUNK - HEADER, CHUNK, 2 * CHUNK - HEADER, 2 * CHUNK}) {
            for (int size = edge - 1; size <= edge + 1; size++) {
                byte[] plain = Data.noise(size, size);
                ByteArrayOutputStream ours = new ByteArrayOutputStream();
                try (OutputStream out = AgeFormat.encrypt(ours, List.of(recipient))) {
                    out.write(plain);
                }
                Files.write(file, ours.toByteArray());
                assertThat(Program.of("age", "-d", "-i", key, file)
                                .check()
                                .stdout()
                                .toArray())
                        .isEqualTo(plain);

                Files.write(file, plain);
                byte[] theirs = Program.of("age", "-r", recipient, file)
                        .check()
                        .stdout()
                        .toArray();
                assertThat(AgeFormat.decrypt(new ByteArrayInputStream(theirs), identities, "it")
                                .readAllBytes())
                        .isEqualTo(plain);
            }
        }
    }
}
