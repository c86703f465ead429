package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Nothing that a release offered has gone missing. More may have come. */
class ReleasedSurfaceTest {
    @EachRelease
    void commandsPublicClassesAndProtocolFieldsAreAllThere(Release release) throws IOException {
        for (Surface surface : Surface.values()) {
            List<String> missing = new ArrayList<>(Files.readAllLines(release.list(surface.label())));
            assertThat(missing).isNotEmpty();
            missing.removeAll(Set.copyOf(surface.facts(Project.root())));
            assertThat(missing).as("missing from the %s", surface.label()).isEmpty();
        }
    }

    @KernelTest
    @EachRelease
    void exitCodesJsonKeysAndMetricsAreAllThere(Release release, Lab lab) throws IOException {
        Tour tour = new Tour(Samples.unpack(release.samples(), lab), lab, Program::inProcess);
        assertThat(tour.brokenFactsOf(Files.readAllLines(release.tour()))).isEmpty();
    }
}
