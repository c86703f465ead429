package io.jbtrfs.jobs.run;

import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.START;
import static io.jbtrfs.jobs.MemoryJobs.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tests a run whose first target gives no answer until the second has its backup. Taking turns would never end. */
@Timeout(120)
class StalledTargetTest {
    private final CountDownLatch answers = new CountDownLatch(1);
    private MemoryJobs world;
    private Run run;

    @BeforeEach
    void create(@TempDir Path directory) {
        world = new MemoryJobs(directory);
    }

    private RunOutcome runUntilSomethingIsSent(Runnable then) throws IOException {
        Configuration configuration = world.configure(JOB + "[[job.target]]\nlocation = 'ssh://slow/slow'\n" + NAS);
        EndpointOpener opener = (location, options) -> {
            try {
                if (location.machine().equals("slow")) {
                    answers.await();
                }
            } catch (InterruptedException _) {
                throw new InterruptedIOException("interrupted");
            }
            return world.open(location, options);
        };
        run = new Run(configuration, opener, START, new RunListener() {
            @Override
            public void on(Job job, Location location, RunEvent event) {
                if (event instanceof RunEvent.Sent) {
                    then.run();
                }
            }

            @Override
            public void on(RunEvent event) {}
        });
        return run.execute(configuration.jobs());
    }

    @Test
    void itStillGetsItsBackupWhenItAnswers() throws IOException {
        assertThat(runUntilSomethingIsSent(answers::countDown).wentWell()).isTrue();

        assertThat(world.at("/nas").names()).isEqualTo(names(0));
        assertThat(world.at("/slow").names()).isEqualTo(names(0));
    }

    @Test
    void stoppingEndsTheWait() throws IOException {
        assertThat(runUntilSomethingIsSent(() -> run.stop()).wentWell()).isFalse();

        assertThat(world.at("/nas").names()).isEqualTo(names(0));
        assertThat(world.at("/slow").names()).isEmpty();
    }
}
