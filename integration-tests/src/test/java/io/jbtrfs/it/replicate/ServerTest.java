package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the Netty server allows and refuses. */
@KernelTest
class ServerTest {
    private static final BytePath FIRST = BytePath.of(Name.of("snap.1"));
    private static History history;
    private static Mount disk;
    private static Path root;
    private static Path mine;
    private static Path theirs;
    private static Keys appender;
    private static Keys reader;
    private static Keys owner;
    private static Server server;

    @BeforeAll
    static void serve(Lab lab) throws IOException {
        history = new History(lab.btrfs().path());
        history.live().write("secret", Data.prose(1, 4 << 20));
        history.live().symlink("out", "/");
        history.snapshot();
        history.live().write("more", "text");
        history.snapshot();
        disk = lab.btrfs();
        root = disk.directory("root");
        mine = disk.directory("root/mine");
        theirs = disk.directory("root/theirs");
        Program.inProcess("replicate", history.snap(1), theirs).check();
        appender = Keys.generate(lab);
        reader = Keys.generate(lab);
        owner = Keys.generate(lab);
        server = new Server(
                lab,
                root,
                List.of(
                        appender.fingerprint() + " append " + mine,
                        reader.fingerprint() + " read " + theirs,
                        owner.fingerprint() + " full " + mine),
                Tuning.SHORT_LIVED);
    }

    private static Outcome as(Keys client, Object... arguments) throws IOException {
        return Program.inProcess(List.of(arguments), server.optionsFor(client)).run();
    }

    private static void assertRefused(org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(RefusedException.class);
    }

    private static StreamChunks chunks(Bytes stream) {
        Queue<StreamChunks.Chunk> one = new ArrayDeque<>();
        one.add(new StreamChunks.Chunk(
                ByteBuffer.allocateDirect(stream.length())
                        .put(stream.asBuffer())
                        .flip(),
                null));
        return one::poll;
    }

    @Test
    void keygenWritesAPrivateFileOnce() throws IOException {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(owner.file())))
                .isEqualTo("rw-------");
        assertThat(owner.fingerprint()).matches("SHA256:[A-Za-z0-9+/]{43}");
        Program.inProcess("keygen", owner.file()).run().assertError("never overwritten");
        assertThat(Program.inProcess("keygen", "--show", owner.file()).check().out())
                .isEqualTo(owner.fingerprint() + "\n");
    }

    @Test
    void appendMayListAndReceiveAndNothingElse() throws IOException {
        Path backup = disk.directory("root/mine/append");
        as(appender, "replicate", history.directory(), server.location(backup)).assertSuccess();
        assertThat(as(appender, "list", server.location(backup)).out()).contains("snap.2");
        assertThat(server.log()).containsOnlyOnce("received '" + backup.resolve("snap.2") + "'");

        SendRequest send = new SendRequest(FIRST, null, List.of(), FIRST.name(), true, null);
        try (Endpoint endpoint = server.connect(appender, backup)) {
            assertThat(endpoint.access()).isEqualTo(Access.APPEND);
            assertRefused(() -> endpoint.send(send));
            assertRefused(() -> endpoint.estimate(send));
            assertRefused(
                    () -> endpoint.digests().orElseThrow().digest(FIRST, new DigestScope(false, Exclusions.NONE)));
            assertRefused(() -> endpoint.digests()
                    .orElseThrow()
                    .digestPaths(FIRST, new DigestScope(false, Exclusions.NONE), Set.of(1)));
            assertRefused(() -> endpoint.delete(FIRST));
            assertRefused(() -> endpoint.snapshots().orElseThrow().describe(HostPath.of(backup + "/snap.1")));
            assertRefused(() ->
                    endpoint.snapshots().orElseThrow().takeSnapshot(HostPath.of(backup + "/snap.1"), Name.of("copy")));
            endpoint.discard(new PartialTransfer(
                    FIRST.name(), new Identity(FIRST.name(), UUID.randomUUID(), 1, null), Bytes.EMPTY));
        }
        // The answer must not tell which names a backup holds.
        for (String name : List.of("secret", "absent")) {
            as(appender, "list", server.location(backup.resolve("snap.1/" + name)))
                    .assertError("inside a snapshot");
        }
        Btrfs.assertReplica(history.snap(1), backup.resolve("snap.1"));
    }

    @Test
    void readMayListDigestAndSendAndNothingElse(Lab lab) throws IOException {
        Path restored = lab.btrfs().path();
        as(reader, "replicate", server.location(theirs), restored).assertSuccess();
        Btrfs.assertReplica(history.snap(1), restored.resolve("snap.1"));
        as(reader, "verify", history.snap(1), server.location(theirs)).assertSuccess();
        assertThat(as(reader, "verify", history.snap(2), server.location(theirs.resolve("snap.1")))
                        .out())
                .contains("more: missing");
        try (Endpoint endpoint = server.connect(reader, theirs)) {
            assertRefused(() -> endpoint.delete(FIRST));
            assertRefused(() ->
                    endpoint.receive(new ReceiveRequest(Name.of("x"), UUID.randomUUID(), true, null), () -> null));
        }
    }

    @Test
    void fullMayTakeAndDeleteWithinItsPath() throws IOException {
        Path own = disk.directory("root/mine/full");
        HostPath live = HostPath.of(Btrfs.create(own.resolve("live")).toString());
        try (Endpoint endpoint = server.connect(owner, own)) {
            ListedSubvolume taken =
                    ListedSubvolume.of(endpoint.snapshots().orElseThrow().takeSnapshot(live, Name.of("taken")));
            assertThat(taken.subvolume().parentUuid())
                    .isEqualTo(endpoint.snapshots()
                            .orElseThrow()
                            .describe(live)
                            .subvolume()
                            .uuid());
            endpoint.delete(taken.path());
            assertRefused(() -> endpoint.snapshots()
                    .orElseThrow()
                    .takeSnapshot(HostPath.of(theirs + "/snap.1"), Name.of("stolen")));
        }
        assertThat(Trees.names(own)).containsExactly("live");
    }

    @Test
    void noPathLeadsOutside() throws IOException {
        Path own = disk.directory("root/mine/links");
        Files.createSymbolicLink(own.resolve("link"), theirs);
        Files.createSymbolicLink(own.resolve("7"), theirs);
        as(owner, "replicate", history.snap(1), server.location(own)).assertSuccess();
        as(owner, "list", server.location(theirs)).assertError("is outside");
        as(owner, "list", server.location(root)).assertError("is outside");
        as(owner, "list", server.location(mine.resolve("../theirs"))).assertError("'..'");
        as(owner, "list", server.location(own.resolve("link"))).assertError("symlink");
        as(owner, "list", server.location(own.resolve("snap.1/out" + theirs))).assertError("symlink");
        as(owner, "list", server.location(own.resolve(".jbtrfs-draft"))).assertError("reserved");
        try (Endpoint endpoint = server.connect(owner, own)) {
            for (String path : List.of("link/snap.1", "7/snap.1", "7/snapshot")) {
                assertThatThrownBy(() -> endpoint.delete(BytePath.parse(Bytes.of(path))))
                        .isInstanceOf(IOException.class);
            }
        }
        assertThat(theirs.resolve("snap.1")).exists();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anotherClientsSnapshotIsNoParentAndNoCloneSource(boolean inImage, Lab lab) throws IOException {
        Path own = inImage ? mine.resolve("shared.img/mine") : disk.directory("root/mine/empty");
        if (inImage) {
            Program.of("cp", "--sparse=always", lab.btrfsImage(256 * Lab.MIB), own.getParent())
                    .check();
            Program.inProcess("replicate", history.snap(1), own.resolveSibling("theirs"))
                    .check();
        }
        UUID foreign = Btrfs.uuid(history.snap(1));
        ReceiveRequest request = new ReceiveRequest(Name.of("loot"), UUID.randomUUID(), true, null);
        Bytes name = request.name().bytes();
        Map<String, List<Command>> streams = Map.of(
                "parent", List.of(new Command.Snapshot(name, request.uuid(), 1, foreign, 1)),
                "clone source",
                        List.of(
                                new Command.Subvol(name, request.uuid(), 1),
                                new Command.Mkfile(name, 257),
                                new Command.Clone(name, 0, 4096, foreign, 1, Bytes.of("secret"), 0)));
        for (Map.Entry<String, List<Command>> stream : streams.entrySet()) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            StreamWriter writer = new StreamWriter(Channels.newChannel(bytes), 2);
            writer.startStream();
            for (Command command : stream.getValue()) {
                writer.write(command);
            }
            writer.write(new Command.End());
            writer.flush();
            try (Endpoint endpoint = server.connect(appender, own)) {
                assertThatThrownBy(() -> endpoint.receive(request, chunks(Bytes.copyOf(bytes.toByteArray()))))
                        .hasMessageContaining("cannot find " + stream.getKey() + " subvolume " + foreign);
                assertThat(endpoint.list().subvolumes()).isEmpty();
            }
        }
    }

    @Test
    void aStreamMustBeTheOneAnnounced() throws IOException {
        Path own = disk.directory("root/mine/announced");
        Bytes stream = Program.inProcess("send", history.snap(1)).check().stdout();
        try (Endpoint endpoint = server.connect(appender, own)) {
            ReceiveRequest request = new ReceiveRequest(Name.of("other"), Btrfs.uuid(history.snap(1)), true, null);
            assertThatThrownBy(() -> endpoint.receive(request, chunks(stream))).hasMessageContaining("announced");
        }
        assertThat(Trees.names(own)).isEmpty();
    }

    @Test
    void nothingThatAClientSentIsOpenedAsAnImage(Lab lab) throws IOException {
        Path image = lab.btrfsImage(128 * Lab.MIB);
        History carrier = new History(lab.btrfs().path());
        Program.of("cp", "--sparse=always", image, carrier.live().top().resolve("image"))
                .check();
        Program.of("cp", "-a", lab.loopDevice(image), carrier.live().top().resolve("device"))
                .check();
        carrier.snapshot();
        Path own = disk.directory("root/mine/carrier");
        as(owner, "replicate", carrier.directory(), server.location(own)).assertSuccess();
        for (boolean readOnly : new boolean[] {true, false}) {
            Btrfs.setReadOnly(own.resolve("snap.1"), readOnly);
            for (String name : List.of("image", "device")) {
                as(owner, "list", server.location(own.resolve("snap.1/" + name)))
                        .assertError("never opened as an image");
            }
        }

        Path placed = own.resolve("placed.img");
        Program.of("cp", "--sparse=always", image, placed).check();
        as(appender, "replicate", history.snap(1), server.location(placed.resolve("laptop")))
                .assertSuccess();
        as(appender, "list", server.location(placed.resolve("laptop/snap.1/absent")))
                .assertError("inside a snapshot");
    }

    @Test
    void bothKeysArePinnedAndTheClientsFileIsFollowed(Lab lab) throws IOException {
        Keys stranger = Keys.generate(lab);
        as(stranger, "list", server.location(mine)).assertError("does not know the key", stranger.fingerprint());
        Program.inProcess("list", "--key", owner.file(), "--server-key", stranger.fingerprint(), server.location(mine))
                .run()
                .assertError("has the key " + server.key.fingerprint());
        Program.inProcess("list", server.location(mine)).run().assertExit(2);

        String before = Files.readString(server.clients);
        Files.writeString(server.clients, stranger.fingerprint() + " read " + mine, StandardOpenOption.APPEND);
        Await.until(
                "the key is added",
                () -> as(stranger, "list", server.location(mine)).exitCode() == 0);
        try (Endpoint revoked = server.connect(stranger, mine);
                Endpoint other = server.connect(owner, mine)) {
            Files.writeString(server.clients, before);
            Await.until("the connection that it has open is closed", () -> {
                try {
                    revoked.list();
                    return false;
                } catch (LinkLostException | RefusedException _) {
                    return true;
                }
            });
            assertThat(other.list().kind()).isEqualTo(io.jbtrfs.endpoint.Listing.Kind.DIRECTORY);
        }
        as(stranger, "list", server.location(mine)).assertError("does not know the key");
    }

    @Test
    void onlyTls13WithAKeyIsSpoken() throws Exception {
        assertThatThrownBy(() -> RawClient.connect(server, owner, "TLSv1.2").close())
                .isInstanceOf(IOException.class);
        assertThatThrownBy(() -> {
                    try (Socket socket = RawClient.connect(server, null, "TLSv1.3")) {
                        socket.getInputStream().read();
                    }
                })
                .isInstanceOf(SSLException.class);
    }

    @Test
    void garbageIsClosedQuicklyAndTheServerGoesOn() throws Exception {
        String greeting = HexFormat.of().formatHex(Data.text("jbtrfs\r\n"));
        for (String hex : List.of(
                "474554202f",
                greeting + "01ffffff",
                greeting + "04040001",
                greeting + "ff000000",
                greeting + "01000002ffff",
                greeting + "0400000100")) {
            try (Socket socket = RawClient.connect(server, appender, "TLSv1.3")) {
                socket.getOutputStream().write(HexFormat.of().parseHex(hex));
                assertThat(RawClient.readUntilClosed(socket)).as(hex).contains("broke the protocol");
            }
        }
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            socket.getOutputStream().write(Data.text("GET / HTTP/1.0\r\n\r\n"));
            RawClient.readUntilClosed(socket);
        }
        as(owner, "list", server.location(mine)).assertSuccess();
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "zstd", "lz4", "none"})
    void compressionShowsOnTheWire(String mode, Lab lab) throws IOException {
        Relay relay = lab.keep(new Relay(server.port()));
        Path restored = lab.btrfs().path();
        as(reader, "replicate", "--compress", mode, "jbtrfs://127.0.0.1:" + relay.port() + theirs, restored)
                .assertSuccess();
        Btrfs.assertReplica(history.snap(1), restored.resolve("snap.1"));
        assertThat(relay.carried() < 3 * Lab.MIB).isEqualTo(!mode.equals("none"));
    }

    /** Only a lower bound on the time, which no load can break. */
    @Test
    void theRateIsCappedInBothDirections(Lab lab) throws IOException {
        for (List<Object> sides : List.<List<Object>>of(
                List.of(history.snap(1), server.location(disk.directory("root/mine/slow"))),
                List.of(server.location(mine.resolve("slow")), lab.btrfs().path()))) {
            long began = System.nanoTime();
            as(owner, "replicate", "--compress", "none", "--limit-rate", "4M", sides)
                    .assertSuccess();
            assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(Duration.ofMillis(850));
        }
    }

    private static Server forOneClient(Lab lab, Object... options) throws IOException {
        return new Server(
                lab,
                root,
                List.of(owner.fingerprint() + " full " + mine),
                Tuning.SHORT_LIVED,
                "--max-connections",
                1,
                options);
    }

    @Test
    void connectionsAreLimited(Lab lab) throws IOException {
        Server small = forOneClient(lab);
        try (Endpoint _ = small.connect(owner, mine)) {
            assertThatThrownBy(() -> small.connect(owner, mine)).isInstanceOf(OccupiedException.class);
        }
    }

    @Test
    void anIdleClientLosesItsPlace(Lab lab) throws IOException {
        Server small = forOneClient(lab, "--idle-timeout", 2);
        try (Endpoint idle = small.connect(owner, mine)) {
            Await.until(
                    "the idle client is dropped",
                    () -> Program.inProcess("list", small.optionsFor(owner), small.location(mine))
                                    .run()
                                    .exitCode()
                            == 0);
            assertThat(idle.access()).isEqualTo(Access.FULL);
        }
    }
}
