package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What becomes of a partial transfer when the world changes around it. */
@KernelTest
class ResumeTest {
    private static final long CUT_AT = 6 * Lab.MIB;

    private History history;
    private Path source;
    private Mount sourceMount;
    private Mount targetMount;
    private Path target;

    @BeforeEach
    void makeSides(Lab lab) throws IOException {
        sourceMount = lab.btrfs();
        history = new History(sourceMount.path());
        source = history.directory();
        history.live().write("large", Data.noise(1, 12 << 20));
        history.live().write("twin", Data.noise(1, 1 << 20));
        history.live().reflink("large", "clone");
        history.snapshot();
        targetMount = lab.btrfs("commit=600");
        target = targetMount.path();
    }

    /** Leaves a partial transfer of snap.1. */
    private void breakOff(Path into) throws IOException {
        breakOff(into, Exclusions.NONE);
    }

    private void breakOff(Path into, Exclusions exclusions) throws IOException {
        Name name = Name.of("snap.1");
        try (Endpoint from = open(source);
                Endpoint to = open(into);
                OutgoingStream stream =
                        from.send(new SendRequest(BytePath.of(name), null, List.of(), name, true, null))) {
            AtomicLong passed = new AtomicLong();
            StreamChunks cut = () -> {
                if (passed.get() >= CUT_AT) {
                    throw new LinkLostException("cut", null);
                }
                StreamChunks.Chunk chunk = stream.next();
                passed.addAndGet(chunk.data().remaining());
                return chunk;
            };
            ReceiveRequest request =
                    new ReceiveRequest(name, Btrfs.uuid(history.snap(1)), true, exclusions, null, 0, null, null);
            assertThatThrownBy(() -> to.receive(request, cut)).isInstanceOf(LinkLostException.class);
        }
    }

    private static Endpoint open(Path path) throws IOException {
        return EndpointFactory.open(new Location.Local(HostPath.of(path.toString())), ConnectOptions.DEFAULT);
    }

    private String finish(Object... options) throws IOException {
        Outcome outcome =
                Program.inProcess("replicate", List.of(options), source, target).check();
        Btrfs.assertReplica(history.snap(1), target.resolve("snap.1"));
        assertThat(Trees.names(target)).noneMatch(name -> name.startsWith("."));
        return outcome.out() + outcome.err();
    }

    @Test
    void resumesAfterABalanceAndADedupe() throws IOException {
        breakOff(target);
        assertThat(new Editor(history.snap(1)).dedupe(history.live(), "large", 0, Lab.MIB, "twin"))
                .isTrue();
        Btrfs.balance(source);
        assertThat(finish()).containsPattern("resuming at [67]\\.\\d MiB");
    }

    @Test
    void theSenderDoesNotReadAgainWhatHasArrived(Lab lab) throws IOException {
        breakOff(target);
        io.jbtrfs.it.fixture.Listing expected = io.jbtrfs.it.fixture.Listing.of(history.snap(1));
        sourceMount.close();
        // With a sector in the part that has arrived damaged, reading it again would fail its checksum.
        byte[] sector = Arrays.copyOfRange(Data.noise(1, 12 << 20), 3 << 20, (3 << 20) + 4096);
        try (FileChannel device =
                FileChannel.open(sourceMount.image(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer found = ByteBuffer.allocate(sector.length);
            long at = 0;
            for (; !Arrays.equals(found.array(), sector); at += sector.length) {
                assertThat(device.read(found.clear(), at)).isPositive();
            }
            device.write(ByteBuffer.allocate(sector.length), at - sector.length);
        }
        source = lab.mount(sourceMount.image()).path();
        Program.inProcess("replicate", source, target).check();
        Trees.assertSame(expected, target.resolve("snap.1"));
        Program.inProcess("replicate", source, lab.btrfs().path()).run().assertError("Input/output error");
    }

    @Test
    void isListedAndLeftAloneByAPlainReceive() throws IOException {
        breakOff(target);
        assertThat(Program.inProcess("list", target).check().out()).containsPattern("snap\\.1 .*partial");
        Path other = Btrfs.snapshot(Btrfs.create(source.resolve("empty")), source.resolve("other"));
        Program.inProcess("send", other)
                .pipe(Program.inProcess("receive", target))
                .check();
        assertThat(finish()).contains("resuming at");
    }

    @Test
    void startsAgainWithOtherOptions() throws IOException {
        breakOff(target);
        assertThat(finish("--no-file-flags"))
                .contains("starting again", "begun with file flags")
                .doesNotContain("resuming");
    }

    @Test
    void resumesOnlyIfTheSameIsLeftOut() throws IOException {
        Exclusions some = new Exclusions(false, List.of("user.*"));
        breakOff(target, some);
        assertThat(finish("--skip-xattr", "user.*")).contains("resuming at");

        Btrfs.delete(target.resolve("snap.1"));
        breakOff(target, some);
        assertThat(finish()).contains("starting again", "owners and xattrs").doesNotContain("resuming");

        Btrfs.delete(target.resolve("snap.1"));
        breakOff(target);
        assertThat(finish("--no-owner")).contains("starting again").doesNotContain("resuming");
    }

    @Test
    void startsAgainWhenTheSnapshotWasEdited() throws IOException {
        breakOff(target);
        Btrfs.setReadOnly(history.snap(1), false);
        new Editor(history.snap(1)).writeAt("large", 0, Data.text("changed"));
        Btrfs.setReadOnly(history.snap(1), true);
        assertThat(finish()).contains("starting again", "has been changed");
    }

    @Test
    void goesWhenItsSnapshotHasGoneButNotForAnotherSource(Lab lab) throws IOException {
        breakOff(target);
        Program.inProcess("replicate", lab.btrfs().path(), target).check();
        assertThat(Program.inProcess("list", target).check().out()).contains("partial");
        Btrfs.delete(history.snap(1));
        Btrfs.delete(source.resolve("live"));
        Program.inProcess("replicate", source, target).check();
        assertThat(Trees.names(target)).isEmpty();
    }

    /** The device's bytes, copied with nothing synced or unmounted, are what a power cut leaves. */
    @Test
    void survivesAPowerCut(Lab lab) throws IOException {
        breakOff(target);
        Path afterCut = lab.sparseFile(1);
        Program.of("cp", "--sparse=always", targetMount.image(), afterCut).check();
        targetMount.close();
        target = lab.mount(afterCut).path();
        assertThat(finish()).contains("resuming at");
    }

    @Test
    void aClientThatIsStoppedLeavesACheckpoint() throws IOException {
        try (Running run = Program.jbtrfs("replicate", "--limit-rate", "1M", source, target)
                .start()) {
            Await.until("data arrives", () -> Drafts.holdData(target));
            run.signal("TERM");
            assertThat(run.await().exitCode()).isNotZero();
        }
        assertThat(finish()).contains("resuming at");
    }

    @Test
    void aServerThatIsStoppedLeavesACheckpoint(Lab lab) throws IOException {
        Keys client = Keys.generate(lab);
        Server server =
                new Server(lab, target, List.of(client.fingerprint() + " append " + target), Tuning.SHORT_LIVED);
        try (Running run = Program.inProcess(
                        "replicate",
                        "--limit-rate",
                        "1M",
                        "--retries",
                        0,
                        server.optionsFor(client),
                        source,
                        server.location(target))
                .start()) {
            Await.until("data arrives", () -> Drafts.holdData(target));
            server.running().signal("TERM");
            server.running().await().assertSuccess();
            run.await().assertError("lost the connection");
        }
        assertThat(finish()).contains("resuming at");
    }

    /** In a soak, with the real limit on silence. */
    @Test
    void bothSidesNoticeADeadLink(Lab lab) throws IOException {
        String tuning = Soak.count(0, 1) == 0 ? "-Djbtrfs.silenceMillis=5000" : "";
        Keys client = Keys.generate(lab);
        Server server = new Server(lab, target, List.of(client.fingerprint() + " append " + target), tuning);
        // A server's first answer is its slowest, and must not pass for silence.
        Program.inProcess("list", server.optionsFor(client), server.location(target))
                .check();
        Relay relay = lab.keep(new Relay(server.port()));
        relay.at(CUT_AT, relay::freeze);
        Program.jbtrfs(
                        "replicate",
                        "--retries",
                        0,
                        server.optionsFor(client),
                        source,
                        "jbtrfs://127.0.0.1:" + relay.port() + target)
                .env(Tuning.VARIABLE, tuning)
                .timeLimit(Duration.ofMinutes(1))
                .run()
                .assertError("no sign of life");
        Await.until("the server gives up", () -> server.log().contains("no sign of life"));
        assertThat(finish()).contains("resuming at");
    }
}
