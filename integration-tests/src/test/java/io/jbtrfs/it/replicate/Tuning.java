package io.jbtrfs.it.replicate;

import io.jbtrfs.it.fixture.Lab;
import java.util.Map;
import java.util.stream.Collectors;

/** Settings that make small transfers behave as large ones do. */
public final class Tuning {
    public static final String VARIABLE = "JBTRFS_JAVA_OPTIONS";

    /** The optimising compiler would cost these short processes more than it gives. */
    static final String SHORT_LIVED = "-XX:TieredStopAtLevel=1";

    static final Map<String, Long> QUICK_RETRIES = Map.of("jbtrfs.retryMillis", 50L);
    static final Map<String, Long> SMALL_CHECKPOINTS =
            Map.of("jbtrfs.retryMillis", 50L, "jbtrfs.checkpointBytes", 2 * Lab.MIB);

    private Tuning() {}

    /** The value of {@link #VARIABLE} for another process. */
    static String options(Map<String, Long> properties) {
        return properties.entrySet().stream().map(one -> " -D" + one).collect(Collectors.joining("", SHORT_LIVED, ""));
    }

    /** Sets them in this process, until the lab closes. */
    public static void apply(Map<String, Long> properties, Lab lab) {
        properties.forEach((name, value) -> System.setProperty(name, value.toString()));
        lab.keep(() -> properties.keySet().forEach(System::clearProperty));
    }
}
