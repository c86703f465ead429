package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Only a network error makes a host unreachable, and an interrupt ends the wait for one that hangs. */
@KernelTest
class FailedConnectionTest {
    private static Endpoint overSsh(String command) throws IOException {
        return EndpointFactory.open(
                Location.parse(Bytes.of("ssh://127.0.0.1/backup")),
                new ConnectOptions(command, null, null, null, WireCompression.NONE, 0, List.of()));
    }

    private static Endpoint overTls(Keys keys, int port) throws IOException {
        return EndpointFactory.open(
                Location.parse(Bytes.of("jbtrfs://127.0.0.1:" + port + "/backup")),
                new ConnectOptions(
                        null,
                        null,
                        HostPath.of(keys.file().toString()),
                        Fingerprint.parse(keys.fingerprint()),
                        WireCompression.NONE,
                        0,
                        List.of()));
    }

    private static ServerSocket listen() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }

    private static int closedPort() throws IOException {
        try (ServerSocket socket = listen()) {
            return socket.getLocalPort();
        }
    }

    private static void assertFailure(String command, String words) {
        assertThatThrownBy(() -> overSsh(command), command)
                .isInstanceOf(IOException.class)
                .isNotInstanceOf(UnavailableException.class)
                .hasMessageContaining(words);
    }

    @Test
    void aMistakeIsNoHostThatIsAway(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        String ssh = sshd.clientBin().resolve("ssh").toString();
        String up = ssh + " -p " + sshd.port();
        String down = ssh + " -p " + closedPort();
        for (String command : List.of(down, down + " -o 'ProxyCommand " + up + " -W %h:%p 127.0.0.1'")) {
            assertThatThrownBy(() -> overSsh(command), command).isInstanceOf(UnreachableException.class);
        }

        assertFailure(down + " -o IdentitiesOnyl=yes", "Bad configuration option");
        assertFailure(down + " -i /nonexistent/key", "not accessible");
        assertFailure(down + " -q", "without -q");
        assertFailure(up + " -o ProxyCommand=/nonexistent/proxy", "/nonexistent/proxy");
        assertFailure(up + " -o ProxyCommand=false", "UNKNOWN");
        assertFailure(up + " -o HostKeyAlgorithms=rsa-sha2-512", "no matching host key");
        assertFailure(up + " -o HostKeyAlias=other", "Host key verification failed");
        sshd.authorize("command=\"internal-sftp\"");
        assertFailure(up, "only sftp");
        sshd.authorize("command=\"/usr/sbin/nologin\"");
        assertFailure(up, "no shell");
        sshd.authorize("command=\"/usr/lib/openssh/sftp-server\"");
        assertFailure(up, "sftp");
        sshd.authorize("");
        overSsh(up + " -o RequestTTY=force").close();

        Keys keys = Keys.generate(lab);
        assertThatThrownBy(() -> overTls(keys, closedPort())).isInstanceOf(UnreachableException.class);
        assertThatThrownBy(() -> overTls(keys, sshd.port()))
                .isNotInstanceOf(UnavailableException.class)
                .hasMessageContaining("not with the TLS");
    }

    @Test
    void anInterruptEndsTheWaitForASilentHost(Lab lab) throws IOException {
        Keys keys = Keys.generate(lab);
        for (boolean ssh : List.of(true, false)) {
            try (ServerSocket silent = listen()) {
                int port = silent.getLocalPort();
                FutureTask<Endpoint> opening =
                        new FutureTask<>(() -> ssh ? overSsh("ssh -F /dev/null -p " + port) : overTls(keys, port));
                Thread thread = Thread.ofPlatform().daemon().start(opening);
                try (Socket client = silent.accept()) {
                    client.setSoTimeout(20_000);
                    assertThat(client.getInputStream().read()).isNotNegative();
                    thread.interrupt();

                    assertThatThrownBy(() -> opening.get(20, TimeUnit.SECONDS))
                            .cause()
                            .isInstanceOf(InterruptedIOException.class);
                    // This returns only once ssh has gone, or the channel is closed.
                    assertThat(client.getInputStream().readAllBytes()).isNotEmpty();
                }
            }
        }
    }

    @Test
    void anInterruptEndsAnUploadThatIsStuck(Lab lab) throws IOException {
        Path root = lab.btrfs().path();
        Keys keys = Keys.generate(lab);
        Server server = new Server(lab, root, List.of(keys.fingerprint() + " full " + root), "");
        Relay relay = lab.keep(new Relay(server.port()));
        Files.writeString(root.resolve("file"), "live");
        try (Endpoint endpoint = EndpointFactory.open(
                Location.parse(Bytes.of("jbtrfs://127.0.0.1:" + relay.port() + root)),
                new ConnectOptions(
                        null,
                        null,
                        HostPath.of(keys.file().toString()),
                        Fingerprint.parse(server.key.fingerprint()),
                        WireCompression.NONE,
                        0,
                        List.of()))) {
            assertThat(endpoint.list().setting()).isEqualTo(Listing.Setting.LIVE_SUBVOLUME);
            relay.freeze();
            AtomicInteger chunks = new AtomicInteger();
            FutureTask<Boolean> upload = new FutureTask<>(() -> {
                endpoint.receive(new ReceiveRequest(Name.of("s"), UUID.randomUUID(), true, null), () -> {
                    chunks.incrementAndGet();
                    return new StreamChunks.Chunk(ByteBuffer.allocateDirect(1 << 20), null);
                });
                return true;
            });
            Thread thread = Thread.ofPlatform().daemon().start(upload);
            AtomicInteger seen = new AtomicInteger(-1);
            Await.until(
                    "the upload is stuck",
                    () -> chunks.get() > 0
                            && seen.getAndSet(chunks.get()) == chunks.get()
                            && thread.getState() == Thread.State.WAITING);

            thread.interrupt();

            assertThatThrownBy(() -> upload.get(20, TimeUnit.SECONDS))
                    .cause()
                    .isInstanceOf(InterruptedIOException.class);
        }
    }
}
