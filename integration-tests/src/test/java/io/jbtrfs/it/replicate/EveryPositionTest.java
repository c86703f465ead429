package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Breaks streams off every few kilobytes, so that they resume amid renames, links, clones, holes and flags. */
@KernelTest
class EveryPositionTest {
    private static Keys client;
    private static Server sender;

    @BeforeAll
    static void serve(Lab lab) throws IOException {
        client = Keys.generate(lab);
        sender = new Server(
                lab,
                Path.of("/"),
                List.of(client.fingerprint() + " read /"),
                Tuning.options(Map.of("jbtrfs.batchBytes", 1024L)));
    }

    static LongStream seeds() {
        return Soak.seeds(2, 24);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void endsInAnExactReplica(long seed, Lab lab) throws IOException {
        History history = History.randomWithFlags(lab.btrfs("compress=zstd").path(), seed, 3, 60);
        Path image = lab.btrfsImage(Lab.GIB);
        Path target = seed % 2 == 0 ? image : lab.mount(image).path();
        Random random = new Random(seed);
        int breaks = 0;
        try (Endpoint from = sender.connect(client, history.directory());
                Endpoint to = EndpointFactory.open(
                        new Location.Local(HostPath.of(target.toString())), ConnectOptions.DEFAULT)) {
            ListedSubvolume parent = null;
            for (ListedSubvolume snapshot : from.list().snapshots()) {
                while (!attempt(from, to, snapshot, parent, 1 + random.nextInt(Soak.count(8, 4)))) {
                    if (++breaks % 16 == 0) {
                        Btrfs.balance(history.directory());
                    }
                }
                parent = snapshot;
            }
        }

        System.out.printf("seed %d: resumed %d times%n", seed, breaks);
        assertThat(breaks).as("seed %d", seed).isGreaterThan(3);
        Path replicas = target.equals(image) ? lab.mount(image, "ro").path() : target;
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, replicas.resolve(snapshot.getFileName()), Trees.Also.FLAGS);
        }
    }

    /** Goes on from the checkpoint for so many positions. True if that was enough. */
    private static boolean attempt(
            Endpoint from, Endpoint to, ListedSubvolume snapshot, ListedSubvolume parent, int positions)
            throws IOException {
        PartialTransfer partial =
                to.list().partialTransfers().stream().findFirst().orElse(null);
        SendRequest request = new SendRequest(
                snapshot.path(),
                parent == null ? null : parent.path(),
                List.of(),
                snapshot.name(),
                true,
                partial == null ? null : partial.token());
        AtomicInteger left = new AtomicInteger(positions);
        try (OutgoingStream stream = from.send(request)) {
            assertThat(stream.start().restartReason()).isNull();
            to.receive(new ReceiveRequest(snapshot.name(), snapshot.subvolume().uuid(), true, partial), () -> {
                if (left.get() == 0) {
                    throw new LinkLostException("cut", null);
                }
                StreamChunks.Chunk chunk = stream.next();
                if (chunk != null && chunk.token() != null) {
                    left.decrementAndGet();
                }
                return chunk;
            });
            return true;
        } catch (LinkLostException _) {
            assertThat(to.list().partialTransfers())
                    .singleElement()
                    .extracting(ResumeToken::bytesOf)
                    .matches(
                            bytes -> bytes > (partial == null ? 0 : ResumeToken.bytesOf(partial)),
                            "further than before");
            return false;
        }
    }
}
