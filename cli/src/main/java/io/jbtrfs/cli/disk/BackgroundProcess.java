package io.jbtrfs.cli.disk;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.maintenance.Pause;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * Runs a command in a process of its own that outlives this one. A JVM cannot fork, so it starts another, and hands it
 * the arguments on stdin, where no locale gets at them.
 */
public final class BackgroundProcess {
    private static final String MARK = "jbtrfs.background";

    private BackgroundProcess() {}

    public interface Check {
        boolean holds() throws IOException;
    }

    /** Whether this is such a process. */
    public static boolean isThisProcess() {
        return Boolean.getBoolean(MARK);
    }

    /** Returns once the work is seen to be under way, or the process has ended. By then, its errors have been passed on. */
    public static Process start(List<String> arguments, Check underWay, Console console) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:-UsePerfData",
                        "-Xms16m",
                        "-D" + MARK + "=true",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "io.jbtrfs.cli.BackgroundMain")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (OutputStream words = process.getOutputStream()) {
            words.write(Bytes.of(String.join("\0", arguments)).toArray());
        }
        while (process.isAlive() && !underWay.holds()) {
            Pause.of(Duration.ofMillis(20));
        }
        try (InputStream errors = process.getErrorStream()) {
            if (!process.isAlive()) {
                console.printError(new String(errors.readAllBytes(), StandardCharsets.UTF_8));
            }
        }
        return process;
    }

    /** Success, unless it has already failed. */
    public static int exitCodeOf(Process process) {
        return process.isAlive() ? ExitCode.DONE : process.exitValue();
    }
}
