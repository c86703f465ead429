package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The owner of a directory receives there without root. */
class UnprivilegedTest extends Receiving {
    @BeforeEach
    void handOverTheDirectory() throws IOException {
        new Editor(target).chown("", Program.NOBODY, Program.NOBODY);
    }

    private Outcome receiveAsNobody(List<Path> streams, Object... options) throws IOException {
        return Program.of("cat", streams)
                .pipe(Program.jbtrfs("receive", options, target).unprivileged())
                .run();
    }

    @Test
    void ownFilesArriveExactlyWhateverTheirModes() throws IOException {
        Editor live = history.live();
        live.mkdir("closed/inner");
        live.write("closed/inner/sealed", Data.prose(1, 100_000));
        live.write("setuid", "x");
        Program.of("chown", "-Rh", Program.NOBODY + ":" + Program.NOBODY, live.top())
                .check();
        live.chmod("setuid", 04555);
        for (String path : List.of("closed/inner/sealed", "closed/inner", "closed")) {
            live.chmod(path, 0);
        }
        Path third = history.snapshot();
        live.writeAt("closed/inner/sealed", 4096, Data.text("changed"));
        live.setXattr("closed/inner/sealed", "user.note", "added");
        live.writeAt("setuid", 1, Data.text("y"));
        live.rename("closed/inner", "inner");
        live.chmod("", 0555);
        Path fourth = history.snapshot();
        Outcome outcome = receiveAsNobody(List.of(
                Streams.send(lab, "--compressed-data", third),
                Streams.send(lab, "--compressed-data", "-p", third, fourth)));

        outcome.assertSuccess();
        assertThat(outcome.err()).isEqualTo("At subvol snap.3\n");
        assertReceived(third, fourth);
        assertThat(Extents.of(target.resolve("snap.3/closed/inner/sealed")).compressedBytes())
                .isZero();
    }

    @Test
    void otherOwnersNeedNoOwnerWhichSaysWhatItSkipped() throws IOException {
        Editor live = history.live();
        live.special("device", FileType.BLOCK_DEVICE, new DeviceNumber(60, 1));
        live.setXattr("noise", "trusted.mark", "x");
        live.setXattr("copy", Xattrs.CAPABILITY, Data.CAPABILITY);
        Path third = history.snapshot();
        live.rename("device", "renamed");
        live.remove("renamed");
        Path fourth = history.snapshot();
        List<Path> streams = List.of(
                full("--compressed-data"),
                Streams.send(lab, "-p", first, third),
                Streams.send(lab, "-p", third, fourth));
        receiveAsNobody(streams).assertError("--no-owner");
        assertHolds();

        Outcome outcome = receiveAsNobody(streams, "--no-owner");
        outcome.assertSuccess();
        assertThat(outcome.err()).contains("skipped 5 owners", "1 device node", "2 privileged attributes");
        assertThat(target.resolve("snap.3/device")).isEmptyFile();
        String[] privileged = {"owner", "xattr trusted.", "xattr security."};
        assertThat(Listing.of(fourth)
                        .without(privileged)
                        .differences(Listing.of(target.resolve("snap.4")).without(privileged)))
                .isEmpty();
        assertThat(new Editor(target).stat("snap.4/noise").uid()).isEqualTo(Program.NOBODY);
    }

    @Test
    void aFailedOrKilledReceiveIsClearedWithoutRoot() throws IOException {
        Path stream = Streams.full(
                lab,
                1,
                "closed",
                new Command.Mkdir(b("dir"), 257),
                mkfile("dir/file"),
                new Command.Chmod(b("dir"), 0),
                mkfile("last"),
                write("last", "x"));
        byte[] cut = Arrays.copyOf(Files.readAllBytes(stream), (int) Files.size(stream) - 1);
        receiveAsNobody(List.of(Files.write(lab.file("cut"), cut))).assertError("EOF");
        assertHolds();

        try (Running running = Program.jbtrfs("receive", target).unprivileged().start()) {
            running.input().write(ByteBuffer.wrap(cut));
            Path draft = awaitDraft();
            Await.until("the draft is filled", () -> Files.exists(draft.resolve("last")));
        }
        assertThat(Trees.names(target)).hasSize(1);
        receiveAsNobody(List.of(stream)).assertSuccess();
        assertHolds("closed");
    }
}
