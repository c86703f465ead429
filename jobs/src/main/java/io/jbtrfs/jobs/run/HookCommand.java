package io.jbtrfs.jobs.run;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.settings.Durations;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one of the user's commands, with its arguments exactly as given and no input. */
record HookCommand(String key, List<String> arguments, Duration timeout) {
    private static final int MAX_OUTPUT = 8192;
    private static final Duration TIME_TO_END = Duration.ofSeconds(2);

    /** Hands on the end of its output, line by line, in printable form. */
    void run(Map<String, String> environment, Consumer<String> output) throws IOException {
        // With a pipe, a daemon that the command leaves behind would block us, or die when we close it.
        Path log = Files.createTempFile("jbtrfs-", ".log");
        try (Closeable _ = () -> Files.deleteIfExists(log)) {
            ProcessBuilder builder =
                    new ProcessBuilder("/bin/sh").redirectErrorStream(true).redirectOutput(log.toFile());
            String fault = faultOf(start(builder, environment));
            List<String> lines = tail(log);
            lines.forEach(output);
            if (fault != null) {
                throw new IOException("the '" + key + "' command '" + ByteText.printable(arguments.getFirst()) + "' "
                        + fault + (lines.isEmpty() ? "" : ": " + lines.getLast()));
            }
        }
    }

    /** Under cron's locale the JVM would spoil all but ASCII in an argument, so a shell gets them as quoted bytes. */
    private Process start(ProcessBuilder shell, Map<String, String> environment) throws IOException {
        StringBuilder script = new StringBuilder();
        environment.forEach((name, value) -> script.append("export " + name + "=" + quote(value) + "; "));
        script.append(
                arguments.stream().map(HookCommand::quote).collect(Collectors.joining(" ", "exec ", " < /dev/null\n")));
        Process process = shell.start();
        try (OutputStream input = process.getOutputStream()) {
            input.write(Bytes.of(script.toString()).toArray());
        }
        return process;
    }

    private static String quote(String word) {
        return "'" + word.replace("'", "'\\''") + "'";
    }

    private @Nullable String faultOf(Process process) {
        try {
            if (process.waitFor(timeout)) {
                return process.exitValue() == 0 ? null : "exited with " + process.exitValue();
            }
            List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                    .toList();
            family.forEach(ProcessHandle::destroy);
            process.waitFor(TIME_TO_END);
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            family.forEach(ProcessHandle::destroyForcibly);
            return "was ended after its timeout of " + Durations.format(timeout);
        } catch (InterruptedException e) {
            process.destroy();
            Thread.currentThread().interrupt();
            return "was interrupted";
        }
    }

    private static List<String> tail(Path log) throws IOException {
        try (SeekableByteChannel file = Files.newByteChannel(log)) {
            file.position(Math.max(0, file.size() - MAX_OUTPUT));
            return Bytes.copyOf(Channels.newInputStream(file).readNBytes(MAX_OUTPUT))
                    .toLosslessText()
                    .lines()
                    .filter(line -> !line.isBlank())
                    .map(ByteText::printable)
                    .toList();
        }
    }
}
