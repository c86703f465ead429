package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Name;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

@KernelTest
class ManyClientsTest {
    private static final int CLIENTS = 32;

    /** Each client waits in mid-stream until all are there, and one more never goes on. */
    @Test
    void allFinishInBoundedMemoryWhileOneIsStalled(Lab lab) throws Exception {
        History history = History.random(lab.btrfs("compress=zstd").path(), 3, 1, 100);
        history.live().write("large", Data.noise(1, Soak.count(12, 64) << 20));
        history.live().write("text", Data.prose(1, 4 << 20));
        Path snapshot = history.snapshot();
        Name name = Name.of("snap.2");
        Path stream = lab.file("stream");
        Program.inProcess("send", "--proto", 2, "-f", stream, snapshot).check();
        byte[] bytes = Files.readAllBytes(stream);
        ByteBuffer shared = ByteBuffer.allocateDirect(bytes.length).put(bytes).flip();
        ReceiveRequest request = new ReceiveRequest(name, Btrfs.uuid(snapshot), true, null);
        Mount disk = lab.btrfs();
        Keys client = Keys.generate(lab);
        Server server = new Server(lab, disk.path(), List.of(client.fingerprint() + " append " + disk.path()), "");

        CountDownLatch allUnderWay = new CountDownLatch(CLIENTS + 1);
        CountDownLatch othersDone = new CountDownLatch(1);
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<?>> transfers = new ArrayList<>();
            for (int i = 0; i <= CLIENTS; i++) {
                Path directory = disk.directory("client" + i);
                CountDownLatch awaited = i == CLIENTS ? othersDone : allUnderWay;
                transfers.add(threads.submit(() -> {
                    try (Endpoint endpoint = server.connect(client, directory)) {
                        endpoint.receive(request, pausing(shared.duplicate(), allUnderWay, awaited));
                    }
                    return null;
                }));
            }
            try {
                for (Future<?> transfer : transfers.subList(0, CLIENTS)) {
                    transfer.get(3, TimeUnit.MINUTES);
                }
                assertThat(transfers.getLast()).isNotDone();
            } finally {
                othersDone.countDown();
            }
            transfers.getLast().get();
        }

        String status = Files.readString(Path.of("/proc/" + server.process().pid() + "/status"));
        long peak = 1024 * Long.parseLong(status.replaceFirst("(?s).*VmHWM:\\s*(\\d+) kB.*", "$1"));
        System.out.println("server's peak RSS: " + peak / Lab.MIB + " MiB");
        assertThat(peak).isLessThan(512 * Lab.MIB);
        io.jbtrfs.it.fixture.Listing expected = io.jbtrfs.it.fixture.Listing.of(snapshot);
        for (int i = 0; i <= CLIENTS; i++) {
            Trees.assertSame(expected, disk.path().resolve("client" + i + "/snap.2"));
        }
    }

    private static StreamChunks pausing(ByteBuffer stream, CountDownLatch arrived, CountDownLatch awaited) {
        return () -> {
            if (stream.position() == 4 * Lab.MIB) {
                arrived.countDown();
                try {
                    assertThat(awaited.await(4, TimeUnit.MINUTES)).isTrue();
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
                }
            }
            ByteBuffer piece = stream.slice(stream.position(), Math.min(stream.remaining(), 1 << 20));
            stream.position(stream.position() + piece.remaining());
            return piece.hasRemaining() ? new StreamChunks.Chunk(piece, null) : null;
        };
    }
}
