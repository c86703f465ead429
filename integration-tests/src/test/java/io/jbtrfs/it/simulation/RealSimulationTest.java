package io.jbtrfs.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Soak;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Simulates nights on real filesystems: a few with every change, and 400 in the soak. */
@KernelTest
class RealSimulationTest {
    private static final int NIGHTS = Soak.count(12, 50);

    @Test
    void noNightBreaksARule() throws IOException {
        Map<Enum<?>, Integer> counts = new LinkedHashMap<>();
        long[] seeds = Soak.seeds(1, 8).toArray();
        for (long seed : seeds) {
            try (Lab lab = new Lab()) {
                new Simulation(seed, new RealWorld(lab), lab.directory(), UnaryOperator.identity(), counts).run(NIGHTS);
            }
        }
        System.out.println(seeds.length * NIGHTS + " nights on real filesystems: " + counts);
        assertThat(counts).containsKeys(Journal.Result.RUN_SUCCEEDED, Journal.Result.HEALTHY);
        if (seeds.length > 1) {
            assertThat(counts).containsKeys(Event.values());
        }
    }
}
