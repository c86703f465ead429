package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.cli.stream.ReceiveReport;
import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.transport.server.StdioServer;
import io.jbtrfs.transport.server.TlsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Serve the snapshots below a directory: to one client over ssh, or to many over TLS.",
        sortOptions = false,
        footer = {
            "",
            "Example:",
            "  command=\"jbtrfs serve --stdio --root /srv/backup/laptop\",restrict ssh-...",
            "  jbtrfs serve --root /srv/backup --listen 0.0.0.0:7807 --key key \\",
            "      --clients clients"
        })
public final class ServeCommand extends Subcommand {
    private static final Pattern ADDRESS = Pattern.compile("(?:\\[(.+)]|([^:]*))(?::(\\d{1,5}))?");

    @Option(names = "--root", paramLabel = "PATH", required = true, description = "Clients reach nothing outside it.")
    HostPath root = HostPath.of("");

    @Option(
            names = "--stdio",
            description = "Serve standard input and output. As a forced command it takes a plain 'jbtrfs receive' too.")
    boolean stdio;

    @Option(
            names = "--access",
            paramLabel = "LEVEL",
            description =
                    "append (the default) may list and receive; read may list, digest and send; full may do all. With --listen, append or read allows only that level in the clients file.")
    @Nullable
    String access;

    @Option(names = "--listen", paramLabel = "HOST:PORT", description = "Serve TLS 1.3 on this address.")
    @Nullable
    String listen;

    @Option(names = "--key", paramLabel = "FILE", description = "The server's key, from 'jbtrfs keygen'.")
    @Nullable
    HostPath key;

    @Option(
            names = "--clients",
            paramLabel = "FILE",
            description = "Lines of FINGERPRINT ACCESS PATH. Changes apply within a second.")
    @Nullable
    HostPath clients;

    @Option(
            names = "--max-connections",
            paramLabel = "N",
            description = "Tell further clients to come back later (default 64).")
    int maxConnections = 64;

    @Option(
            names = "--idle-timeout",
            paramLabel = "SECONDS",
            description = "Drop a client that keeps the server waiting this long (default 900).")
    int idleSeconds = 900;

    @Override
    public int run(Invocation invocation) throws IOException {
        if (stdio == (listen != null)) {
            throw new UsageException("give either --stdio or --listen");
        }
        if (maxConnections < 1 || idleSeconds < 1) {
            throw new UsageException("--max-connections and --idle-timeout must be at least 1");
        }
        if (root.bytes().isEmpty()) {
            throw new UsageException("--root cannot be empty");
        }
        return listen == null ? serveStdio(invocation) : serveTls(listen, invocation);
    }

    @SuppressWarnings("try") // The signal handler works by being open.
    private int serveStdio(Invocation invocation) throws IOException {
        if (key != null || clients != null) {
            throw new UsageException(
                    "--key and --clients belong to --listen; with --stdio, ssh has checked the client");
        }
        if (invocation.console().in().isTerminal()) {
            throw new IOException("'serve --stdio' is only for a jbtrfs at the other end of ssh, not for a terminal");
        }
        StdioServer server = new StdioServer(
                absoluteRoot(), access == null ? Access.APPEND : Access.parse(access), Duration.ofSeconds(idleSeconds));
        try (OnSignal _ = new OnSignal(invocation.console(), server)) {
            server.run(System.getenv("SSH_ORIGINAL_COMMAND"), new ReceiveReport(invocation), invocation::detail);
        }
        return ExitCode.DONE;
    }

    private int serveTls(String where, Invocation invocation) throws IOException {
        if (key == null || clients == null) {
            throw new UsageException("--listen needs --key and --clients; there is no unauthenticated mode");
        }
        InetSocketAddress address = parseAddress(where);
        Access ceiling = access == null ? Access.FULL : Access.parse(access);
        TlsServer server = new TlsServer(
                new TlsServer.Settings(
                        absoluteRoot(), key, clients, ceiling, maxConnections, Duration.ofSeconds(idleSeconds)),
                invocation::note);
        InetSocketAddress bound = server.listen(address);
        // A signal is how a server is meant to end, so it is no failure.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.close();
            Runtime.getRuntime().halt(ExitCode.DONE);
        }));
        invocation.note("listening on " + TlsServer.describe(bound) + " with the key " + server.fingerprint());
        while (true) {
            LockSupport.park();
        }
    }

    private HostPath absoluteRoot() throws IOException {
        return root.isAbsolute()
                ? root
                : HostPath.of(Path.of(root.bytes().toLosslessText())
                        .toAbsolutePath()
                        .normalize()
                        .toString());
    }

    private static InetSocketAddress parseAddress(String text) {
        Matcher form = ADDRESS.matcher(text);
        int port = !form.matches()
                ? -1
                : form.group(3) == null ? Location.Tls.DEFAULT_PORT : Integer.parseInt(form.group(3));
        if (port < 0 || port > 65_535 || text.matches("\\d*")) {
            throw new UsageException(
                    "cannot listen on '" + text + "': write it as HOST:PORT, or :PORT for every address");
        }
        String host = Objects.requireNonNullElse(form.group(1), form.group(2));
        InetSocketAddress address = host.isEmpty() ? new InetSocketAddress(port) : new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new UsageException("cannot listen on '" + text + "': the host name is unknown");
        }
        return address;
    }
}
