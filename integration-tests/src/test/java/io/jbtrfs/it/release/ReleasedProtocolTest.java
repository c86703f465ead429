package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Plays each side of a release's recorded conversations to today's other side. */
@KernelTest
class ReleasedProtocolTest {
    @EachRelease
    void itsClientIsServedAsBefore(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        for (Exchange exchange : Exchange.values()) {
            List<Turn> replies = new Replay(exchange, samples).playClient();
            if (exchange == Exchange.PULL) {
                assertStockReceives(replies, samples);
            }
        }
        samples.assertReplicas(3, samples.path("disk/pushed"));
        Path image = lab.mount(samples.path("backup.img")).path();
        samples.assertReplicas(3, image.resolve("names"));
        samples.assertReplicas(3, image.resolve("data"));
        assertThat(Trees.names(image.resolve("home"))).containsExactly(Samples.name(2));
        assertThat(Trees.names(samples.path("source/other"))).hasSize(1);
    }

    @EachRelease
    void itsServerIsUnderstoodAsBefore(Release release, Lab lab) throws IOException {
        Samples samples = Samples.unpack(release.samples(), lab);
        for (Exchange exchange : Exchange.values()) {
            List<Turn> requests = new Replay(exchange, samples).playServer();
            if (exchange == Exchange.PUSH) {
                assertStockReceives(requests, samples);
            }
        }
        samples.assertReplicas(3, samples.path("disk/pulled"));
        samples.assertReplicas(3, samples.path("disk/data"));
    }

    private static void assertStockReceives(List<Turn> turns, Samples samples) throws IOException {
        Path streams = Files.createFile(samples.path("streams"));
        for (Turn turn : turns) {
            Files.write(streams, turn.stream().toArray(), StandardOpenOption.APPEND);
        }
        Path target = Files.createDirectory(samples.path("disk/by-stock"));
        Program.btrfs("receive", "-f", streams, target).check();
        samples.assertReplicas(3, target);
    }
}
