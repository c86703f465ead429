package io.jbtrfs.transport.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.protocol.Connection;
import io.jbtrfs.transport.wire.Wire;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** A write to a process's pipe ignores interrupts. */
class StuckWriteTest {
    @Test
    void anInterruptEndsItAndTheProcess() throws Exception {
        ConnectOptions deaf =
                new ConnectOptions("sh -c 'exec sleep 300'", null, null, null, WireCompression.NONE, 0, List.of());
        List<ProcessHandle> before = ProcessHandle.current().children().toList();
        try (Connection connection = Connection.start(
                SshLink.dialer((Location.Ssh) Location.parse(Bytes.of("ssh://127.0.0.1/")), deaf)
                        .dial(),
                "far",
                new Connection.Limits(1, Duration.ofMinutes(5), null))) {
            ProcessHandle process = ProcessHandle.current()
                    .children()
                    .filter(child -> !before.contains(child))
                    .findFirst()
                    .orElseThrow();
            FutureTask<Boolean> sending = new FutureTask<>(() -> {
                connection.send(Wire.Message.newBuilder()
                        .setToken(ByteString.copyFrom(new byte[4 << 20]))
                        .build());
                return true;
            });
            Thread thread = Thread.ofPlatform().daemon().start(sending);
            while (!sending.isDone()
                    && Arrays.stream(thread.getStackTrace())
                            .noneMatch(frame -> frame.getMethodName().equals("writeBytes"))) {
                Thread.sleep(1);
            }

            thread.interrupt();

            assertThatThrownBy(() -> sending.get(30, TimeUnit.SECONDS))
                    .cause()
                    .isInstanceOf(InterruptedIOException.class);
            assertThat(process.onExit()).succeedsWithin(Duration.ofSeconds(30));
        }
    }
}
