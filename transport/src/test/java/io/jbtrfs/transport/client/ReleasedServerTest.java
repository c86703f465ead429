package io.jbtrfs.transport.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Name;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.protocol.Frames;
import io.jbtrfs.transport.protocol.Pipes;
import io.jbtrfs.transport.wire.Wire;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** A client against a server whose welcome is that of release 0.1.0. */
class ReleasedServerTest {
    @Test
    void isAskedNothingThatItWouldMisread() throws Exception {
        Pipe there = Pipe.open();
        Pipe back = Pipe.open();
        Connection server = Connection.start(
                new Pipes(there.source(), back.sink()),
                "the client",
                new Connection.Limits(1 << 20, Duration.ofMinutes(1), null));
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            Future<Wire.Message> firstRequest = threads.submit(() -> {
                server.takeMessage();
                server.send(Wire.Message.newBuilder()
                        .setWelcome(Wire.Welcome.newBuilder()
                                .setVersion(Frames.VERSION)
                                .setAccess(Wire.Welcome.Access.FULL))
                        .build());
                Wire.Message request = server.takeMessage();
                server.send(Wire.Message.newBuilder()
                        .setDone(Wire.Empty.getDefaultInstance())
                        .build());
                return request;
            });
            try (Endpoint endpoint = RemoteEndpoint.connect(
                    Location.parse(Bytes.of("ssh://nas/backup")),
                    ConnectOptions.DEFAULT,
                    () -> new Pipes(back.source(), there.sink()))) {
                Name name = Name.of("snap");
                endpoint.requireSupportFor(Exclusions.NONE);
                for (Exclusions some :
                        List.of(new Exclusions(true, List.of()), new Exclusions(false, List.of("user.*")))) {
                    ReceiveRequest request = new ReceiveRequest(name, new UUID(1, 2), true, some, null, 0, null, null);
                    assertThatThrownBy(() -> endpoint.receive(request, () -> null))
                            .hasMessageContainingAll("nas", "upgrade it");
                    assertThatThrownBy(() -> endpoint.digests()
                                    .orElseThrow()
                                    .digest(BytePath.of(name), new DigestScope(true, some)))
                            .hasMessageContaining("upgrade it");
                }
                endpoint.delete(BytePath.of(name));
            }
            assertThat(firstRequest.get().getBodyCase()).isEqualTo(Wire.Message.BodyCase.DELETE);
        } finally {
            server.close();
        }
    }
}
