package io.jbtrfs.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocumentedExampleTest {
    @Test
    void theManualsExampleCompilesAndRuns(@TempDir Path directory) throws Exception {
        Matcher example = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("../docs/streams.md")));
        assertThat(example.find()).isTrue();
        Path source = Files.writeString(directory.resolve("Writes.java"), example.group(1));
        Path stream = Files.write(directory.resolve("stream"), Streams.encode(2, Streams.samples(2)));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java,
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString())
                .redirectInput(stream.toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .endsWith("dir/file: 5 bytes\n");
        assertThat(process.waitFor()).isZero();
    }
}
