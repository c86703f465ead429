package io.jbtrfs.it.bench;

import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Wall time, and the peak resident memory of the largest process. */
record Sample(double seconds, long mebibytes) {
    /** The best time and the worst memory. */
    Sample merge(Sample other) {
        return new Sample(Math.min(seconds, other.seconds), Math.max(mebibytes, other.mebibytes));
    }

    /** Of a bash script. */
    static Sample of(Path directory, String script) throws IOException {
        Path report = directory.resolve("time");
        Program.of("/usr/bin/time", "-o", report, "-f", "%e %M", "bash", "-euo", "pipefail", "-c", script)
                .in(directory)
                .timeLimit(Duration.ofHours(1))
                .check();
        String[] fields = Files.readString(report).strip().split(" ", -1);
        return new Sample(Double.parseDouble(fields[0]), Long.parseLong(fields[1]) / 1024);
    }

    interface Run {
        Sample run() throws IOException;
    }

    /** Takes the runs in turns, so that a slow spell of the machine hits them all. */
    static List<Sample> best(int times, Run... runs) throws IOException {
        List<Sample> best = new ArrayList<>(Collections.nCopies(runs.length, new Sample(Double.MAX_VALUE, 0)));
        for (int i = 0; i < times * runs.length; i++) {
            best.set(i % runs.length, best.get(i % runs.length).merge(runs[i % runs.length].run()));
        }
        return best;
    }
}
