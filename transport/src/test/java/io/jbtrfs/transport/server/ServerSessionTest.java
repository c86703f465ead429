package io.jbtrfs.transport.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.Frames;
import io.jbtrfs.transport.protocol.Pipes;
import io.jbtrfs.transport.wire.Wire;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class ServerSessionTest {
    private final List<String> log = new CopyOnWriteArrayList<>();

    /** What a client hears when admitting it throws. */
    private String replyTo(ServerSession.Gate gate) throws Exception {
        Pipe there = Pipe.open();
        Pipe back = Pipe.open();
        ServerSession session =
                new ServerSession(new Pipes(there.source(), back.sink()), Duration.ofMinutes(1), gate, log::add);
        Connection client = Connection.start(
                new Pipes(back.source(), there.sink()),
                "the server",
                new Connection.Limits(1 << 20, Duration.ofMinutes(1), null));
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            Future<?> served = threads.submit(() -> assertThatThrownBy(session::run));
            client.send(Wire.Message.newBuilder()
                    .setHello(Wire.Hello.newBuilder()
                            .setLowestVersion(Frames.VERSION)
                            .setHighestVersion(Frames.VERSION))
                    .build());
            String reply = client.takeMessage().getFailure().getMessage();
            client.close();
            served.get();
            return reply;
        }
    }

    @Test
    void aBugsStackTraceGoesToTheLogAndNotToTheClient() throws Exception {
        String reply = replyTo(_ -> {
            throw new IllegalStateException("odd");
        });
        assertThat(reply).isEqualTo("internal error: java.lang.IllegalStateException: odd");
        assertThat(log).anyMatch(line -> line.contains("at " + ServerSession.class.getName() + ".admit"));
    }

    @Test
    void aClientHearsNoAdviceAboutTheServersOptions() throws Exception {
        String reply = replyTo(_ -> {
            throw new AdvisedException(
                    "it is in use",
                    null,
                    new Advice.Always("try again later"),
                    new Advice.WithOption("lock-timeout", "raise %s"));
        });
        assertThat(reply).isEqualTo("it is in use; try again later");
        assertThat(log).isEmpty();
    }
}
