package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The real {@code jbtrfs serve --listen} on loopback. */
public final class Server implements Closeable {
    private static final Pattern LISTENING = Pattern.compile("listening on 127\\.0\\.0\\.1:(\\d+)");

    public final Keys key;
    final Path clients;
    private final Path root;
    private final String javaOptions;
    private final List<Object> options;
    private Running running;
    private int port;

    /** Each client is a line of the clients file. */
    public Server(Lab lab, Path root, List<String> clientLines, String javaOptions, Object... options)
            throws IOException {
        this(lab, root, Keys.generate(lab), Files.write(lab.file("clients"), clientLines), javaOptions, options);
    }

    public Server(Lab lab, Path root, Keys key, Path clients, String javaOptions, Object... options)
            throws IOException {
        this.key = key;
        this.clients = clients;
        this.root = root;
        this.javaOptions = javaOptions;
        this.options = List.of(options);
        lab.keep(this);
        start();
    }

    /** After the first time, on the same port. */
    void start() throws IOException {
        running = Program.jbtrfs(
                        "serve",
                        "--root",
                        root,
                        "--listen",
                        "127.0.0.1:" + port,
                        "--key",
                        key.file(),
                        "--clients",
                        clients,
                        options)
                .env(Tuning.VARIABLE, javaOptions)
                .timeLimit(Duration.ofHours(2))
                .start();
        Await.until(
                "the server listens",
                () -> LISTENING.matcher(log()).find() || !process().isAlive());
        Matcher line = LISTENING.matcher(log());
        assertThat(line.find()).as(log()).isTrue();
        port = Integer.parseInt(line.group(1));
    }

    int port() {
        return port;
    }

    public String location(Path path) {
        return "jbtrfs://127.0.0.1:" + port + path;
    }

    public List<Object> optionsFor(Keys client) {
        return List.of("--key", client.file(), "--server-key", key.fingerprint());
    }

    /** Goes past the checks that the commands make before they ask. */
    public Endpoint connect(Keys client, Path path) throws IOException {
        return EndpointFactory.open(
                Location.parse(Bytes.of(location(path))),
                new ConnectOptions(
                        null,
                        null,
                        HostPath.of(client.file().toString()),
                        Fingerprint.parse(key.fingerprint()),
                        WireCompression.AUTO,
                        0,
                        List.of()));
    }

    Running running() {
        return running;
    }

    Process process() {
        return running.process();
    }

    String log() throws IOException {
        return running.errSoFar();
    }

    @Override
    public void close() throws IOException {
        if (running != null) {
            running.close();
        }
    }
}
