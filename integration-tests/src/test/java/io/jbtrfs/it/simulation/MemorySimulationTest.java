package io.jbtrfs.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.jobs.EndpointOpener;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Simulates 10,000 nights on endpoints in memory, and checks that the simulation finds the faults of the past. */
@Tag("computing")
class MemorySimulationTest {
    private static final int SEEDS = 200;
    private static final int NIGHTS = 50;

    @TempDir(factory = InMemoryIfPossible.class)
    Path directory;

    private final Map<Enum<?>, Integer> counts = new ConcurrentHashMap<>();

    @Test
    void noNightBreaksARule() {
        long[] seeds = Soak.seeds(SEEDS, 10 * SEEDS).toArray();
        LongStream.of(seeds).parallel().forEach(seed -> simulate(seed, UnaryOperator.identity()));
        System.out.println(seeds.length * NIGHTS + " nights in memory: " + counts);
        if (seeds.length > 1) {
            assertThat(counts).containsKeys(Event.values()).containsKeys(Journal.Result.values());
        }
    }

    @ParameterizedTest
    @EnumSource
    void findsAFaultThatIsPutBack(PastFault fault) {
        Set<Rule> broken = EnumSet.noneOf(Rule.class);
        for (long seed = 1; seed <= SEEDS && !broken.contains(fault.breaks); seed++) {
            try {
                simulate(seed, fault::disguise);
            } catch (Breach breach) {
                broken.add(breach.rule());
                System.out.println(fault + " is found at " + breach.headline());
            }
        }
        assertThat(broken).contains(fault.breaks);
    }

    private void simulate(long seed, UnaryOperator<EndpointOpener> disguise) {
        try {
            Path states = Files.createDirectory(directory.resolve("seed-" + seed));
            new Simulation(seed, new MemoryWorld(), states, disguise, counts).run(NIGHTS);
        } catch (IOException e) {
            throw new UncheckedIOException("seed " + seed, e);
        }
    }

    /** A run syncs its state file several times, which on a disk would take most of the time. */
    static final class InMemoryIfPossible implements TempDirFactory {
        @Override
        public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
                throws IOException {
            Path memory = Path.of("/dev/shm");
            return Files.isWritable(memory)
                    ? Files.createTempDirectory(memory, "jbtrfs-simulation-")
                    : Files.createTempDirectory("jbtrfs-simulation-");
        }
    }
}
