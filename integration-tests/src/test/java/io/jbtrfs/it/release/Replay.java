package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Threads;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Plays one side of a recorded exchange, and checks that today's other side says all that the recorded one did. */
final class Replay {
    private static final int PATIENCE_MILLIS = 120_000;

    /** Words for people, estimates, and the state of a disk that is in use. */
    private static final Set<String> MAY_DIFFER = Set.of("message", "restart_reason", "size", "free_bytes");

    /** What a snapshot that is taken during the exchange, and its subvolume, do not have twice. */
    private static final Set<String> OF_A_NEW_SNAPSHOT =
            Set.of("uuid", "generation", "ctransid", "otransid", "seconds", "nanos", "free_bytes");

    private static final Wire.Message UNSUPPORTED = Wire.Message.newBuilder()
            .setFailure(Wire.Failure.newBuilder().setKind(Wire.Failure.Kind.UNSUPPORTED))
            .build();

    private record Call(Turn request, Turn reply) {}

    private final Exchange exchange;
    private final Samples samples;
    private final List<List<Call>> connections = new ArrayList<>();
    private final Set<Call> answered = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<Turn> heard = new ArrayList<>();

    Replay(Exchange exchange, Samples samples) throws IOException {
        this.exchange = exchange;
        this.samples = samples;
        Path record = exchange.recordIn(samples.path("exchanges"));
        for (int number = 1; number <= Trees.names(record).size() / 2; number++) {
            connections.add(new ArrayList<>());
            try (InputStream client = Files.newInputStream(record.resolve(number + ".client"));
                    InputStream server = Files.newInputStream(record.resolve(number + ".server"))) {
                for (Turn request; (request = Turn.read(client, null)) != null; ) {
                    connections.getLast().add(new Call(request, Turn.read(server, request)));
                }
            }
        }
        assertThat(connections).as("the connections of %s", exchange).isNotEmpty();
    }

    /** Makes each recorded request of today's server, and gives its replies. */
    List<Turn> playClient() throws IOException {
        for (List<Call> calls : connections) {
            try (ServerSocket listener = listen();
                    Running server = Program.shell(
                                    samples.path(""),
                                    "exec \"$1\" " + Exchange.SERVER + " <> /dev/tcp/127.0.0.1/$2 >&0",
                                    Project.launcher(),
                                    listener.getLocalPort())
                            .start()) {
                try (Socket link = accept(listener)) {
                    for (Call call : calls) {
                        call.request().writeTo(link.getOutputStream());
                        heard.add(Turn.read(link.getInputStream(), call.request()));
                        assertThat(fields(heard.getLast()))
                                .as("a reply in %s", exchange)
                                .containsSubsequence(fields(call.reply()));
                    }
                }
                server.finish().assertSuccess();
            }
        }
        return heard;
    }

    /** Answers today's client from the record, and gives its requests. */
    List<Turn> playServer() throws IOException {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            Future<List<Future<Void>>> sessions;
            Outcome outcome;
            try (ServerSocket listener = listen()) {
                sessions = threads.submit(() -> serveUntilClosed(listener, threads));
                String ssh = "exec 3<> /dev/tcp/127.0.0.1/" + listener.getLocalPort() + "; cat <&3 & cat >&3; kill $!";
                outcome = exchange.client(samples, Project.launcher(), ssh).run();
            }
            for (Future<Void> session : Threads.result(sessions)) {
                Threads.result(session);
            }
            outcome.assertExit(exchange.exitCode);
        }
        assertThat(heard).as("the requests of %s", exchange).hasSizeGreaterThan(1);
        return heard;
    }

    private List<Future<Void>> serveUntilClosed(ServerSocket listener, ExecutorService threads) throws IOException {
        List<Future<Void>> sessions = new ArrayList<>();
        try {
            while (true) {
                Socket link = accept(listener);
                sessions.add(threads.submit(() -> serve(link)));
            }
        } catch (SocketException _) {
            return sessions;
        }
    }

    private Void serve(Socket link) throws IOException {
        try (link) {
            for (Turn request; (request = Turn.read(link.getInputStream(), null)) != null; ) {
                answer(request).writeTo(link.getOutputStream());
            }
        }
        return null;
    }

    /** The client may ask less or more often than it did, and ask new things, which the release would not know. */
    private synchronized Turn answer(Turn request) {
        heard.add(request);
        List<Call> ofKind = connections.stream()
                .flatMap(List::stream)
                .filter(call -> call.request().message().getBodyCase()
                        == request.message().getBodyCase())
                .toList();
        if (ofKind.isEmpty()) {
            return Turn.of(UNSUPPORTED);
        }
        List<Call> alike = ofKind.stream()
                .filter(call -> fields(request).containsAll(fields(call.request())))
                .toList();
        assertThat(alike)
                .as("the recorded requests in %s like %s", exchange, fields(request))
                .isNotEmpty();
        return alike.stream()
                .filter(answered::add)
                .findFirst()
                .orElse(alike.getLast())
                .reply();
    }

    private List<String> fields(Turn turn) {
        assertThat(turn).as("a turn of %s", exchange).isNotNull();
        return turn.fieldsExcept(exchange == Exchange.JOB ? OF_A_NEW_SNAPSHOT : MAY_DIFFER);
    }

    private static ServerSocket listen() throws IOException {
        ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        listener.setSoTimeout(PATIENCE_MILLIS);
        return listener;
    }

    private static Socket accept(ServerSocket listener) throws IOException {
        Socket link = listener.accept();
        link.setSoTimeout(PATIENCE_MILLIS);
        return link;
    }
}
