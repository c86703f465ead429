package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.run.Run;
import io.jbtrfs.jobs.run.RunListener;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.StateFile;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** Runs jobs on directories in memory. Only the state and its lock are real files. */
public final class MemoryJobs implements EndpointOpener {
    /** A Monday. */
    public static final ZonedDateTime START = ZonedDateTime.parse("2040-01-02T03:00Z");

    public static final String JOB = """
            [[job]]
            name = 'home'
            subvolume = 'ssh://laptop/home'
            snapshots = 'ssh://laptop/snapshots'
            timestamp-format = 'short'
            retries = 0
            """;
    public static final String NAS = "[[job.target]]\nlocation = 'ssh://nas/nas'\n";
    public static final String USB = "[[job.target]]\nlocation = 'ssh://nas/usb'\n";
    public static final String BUCKET = "[[job.target]]\nlocation = 's3://bucket/vault'\n";
    public static final String LATEST = "keep-min = 'latest'\n";
    public static final UUID HOME = MemoryEndpoint.uuidOf("/home");

    public static final RunListener SILENT = new RunListener() {
        @Override
        public void on(Job job, Location location, RunEvent event) {}

        @Override
        public void on(RunEvent event) {}
    };

    public final Map<String, MemoryDirectory> directories = new ConcurrentHashMap<>();
    public final List<MemoryEndpoint> endpoints = new CopyOnWriteArrayList<>();

    private final HostPath stateFile;
    private Configuration configuration;

    public MemoryJobs(Path directory) {
        this.stateFile = HostPath.of(directory.resolve("state").toString());
    }

    /** The name of the snapshot that {@link #JOB} takes on a day. */
    public static String name(int day) {
        return "home." + DateTimeFormatter.ofPattern("uuuuMMdd").format(START.plusDays(day));
    }

    public static List<String> names(int... days) {
        return IntStream.of(days).mapToObj(MemoryJobs::name).toList();
    }

    public Configuration configure(String text) throws IOException {
        configuration = Configuration.parse(HostPath.of("/jobs.toml"), text, stateFile);
        return configuration;
    }

    public MemoryDirectory at(String path) {
        return directories.computeIfAbsent(path, MemoryDirectory::new);
    }

    public State state() {
        return new StateFile(stateFile).state();
    }

    public RunOutcome night(int day, String... jobs) throws IOException {
        return new Run(configuration, this, START.plusDays(day), SILENT).execute(configuration.select(List.of(jobs)));
    }

    public Status.OfJob status(int day) {
        return Status.read(configuration, configuration.jobs(), this, START.plusDays(day))
                .jobs()
                .getFirst();
    }

    public RunOutcome dryRun(int day) throws IOException {
        return new Run(configuration, this, START.plusDays(day), SILENT).dryRun(configuration.jobs());
    }

    @Override
    public Endpoint open(Location location, ConnectOptions options) throws IOException {
        MemoryEndpoint endpoint =
                new MemoryEndpoint(location, at(location.path().toString()));
        endpoints.add(endpoint);
        return endpoint;
    }
}
