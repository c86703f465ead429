package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.LATEST;
import static io.jbtrfs.it.jobs.Workspace.NAS;
import static io.jbtrfs.it.jobs.Workspace.USB;
import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.run.Run;
import io.jbtrfs.jobs.run.RunListener;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Counts how often a run opens and lists each real endpoint. */
@KernelTest
class ListingCountTest extends WorkspaceTest {
    private static final RunListener SILENT = new RunListener() {
        @Override
        public void on(Job job, Location location, RunEvent event) {}

        @Override
        public void on(RunEvent event) {}
    };

    private final List<String> opened = new ArrayList<>();
    private final List<String> listed = new ArrayList<>();

    @Test
    void anOrdinaryNightConnectsOnceAndListsOnceForEachDecision() throws IOException {
        workspace.configure(
                "metrics-file = '$TOP/metrics'\n" + JOB + LATEST + NAS + LATEST + "verify = true\n" + USB + LATEST);
        workspace.nights(0, 0);

        count(1, false);

        assertThat(Trees.names(workspace.nas)).isEqualTo(names(1)).isEqualTo(Trees.names(workspace.usb));
        assertThat(counts(workspace.snapshots, workspace.nas, workspace.usb))
                .containsExactly("1 opened, 4 listed", "1 opened, 3 listed", "1 opened, 3 listed");
    }

    @Test
    void aDryRunListsATargetOnlyToNameAndToPlan() throws IOException {
        workspace.configure(JOB + NAS + LATEST);
        workspace.nights(0, 0);

        count(1, true);

        assertThat(counts(workspace.snapshots, workspace.nas))
                .containsExactly("1 opened, 3 listed", "1 opened, 2 listed");
    }

    @Test
    void aTargetThatLacksNothingIsListedOnce() throws IOException {
        workspace.configure(JOB + NAS);
        workspace.nights(0, 0);
        workspace.configure("[[job]]\nname = 'home'\nsnapshots = '$SNAPSHOTS'\n" + NAS);

        count(1, false);

        assertThat(counts(workspace.snapshots, workspace.nas))
                .containsExactly("1 opened, 2 listed", "1 opened, 1 listed");
    }

    @Test
    void aTargetWithItsOwnCommandIsFirstOpenedAfterThat() throws IOException {
        workspace.configure(JOB + NAS + "before = ['true']\n");

        count(0, false);

        assertThat(counts(workspace.nas)).containsExactly("1 opened, 2 listed");
    }

    private void count(int day, boolean dryRun) throws IOException {
        Configuration configuration =
                Configuration.read(HostPath.of(workspace.config.toString()), HostPath.of("/unused"));
        Run run = new Run(configuration, this::open, Workspace.START.plusDays(day), SILENT);
        RunOutcome outcome = dryRun ? run.dryRun(configuration.jobs()) : run.execute(configuration.jobs());
        assertThat(outcome.wentWell()).as("%s", outcome).isTrue();
    }

    private List<String> counts(Path... directories) {
        return Stream.of(directories)
                .map(Path::toString)
                .map(path -> Collections.frequency(opened, path) + " opened, " + Collections.frequency(listed, path)
                        + " listed")
                .toList();
    }

    private Endpoint open(Location location, ConnectOptions options) throws IOException {
        opened.add(location.toString());
        Endpoint real = EndpointFactory.open(location, options);
        return (Endpoint) Proxy.newProxyInstance(
                Endpoint.class.getClassLoader(), new Class<?>[] {Endpoint.class}, (_, method, arguments) -> {
                    if (method.getName().equals("list")) {
                        listed.add(location.toString());
                    }
                    try {
                        return method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
