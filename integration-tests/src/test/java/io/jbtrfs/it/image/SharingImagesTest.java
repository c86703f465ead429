package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Who may use an image when, and which images are refused. */
@KernelTest
final class SharingImagesTest {
    @Test
    void anImageThatTheKernelHasIsRefused(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Path stream = Images.oneFile(lab, "a", new byte[1]);
        try (Mount _ = lab.mount(image)) {
            Program.inProcess("receive", "-f", stream, image).run().assertError(image, "mounted");
        }
        Path device = lab.loopDevice(image);
        assertRefusedUntouched(lab, image, "attached to " + device);
        try (Mount _ = lab.mount(device)) {
            Program.inProcess("receive", "-f", stream, device).run().assertError(device, "mounted");
            Program.inProcess("send", "-f", lab.file("stream"), device.resolve("a"))
                    .run()
                    .assertError(device, "mounted");
        }
        Images.receive(stream, device);
        Btrfs.check(device);
    }

    @Test
    void aLogToReplayStopsWritingButNotReading(Lab lab) throws IOException {
        Path image = lab.btrfsImage(128 * Lab.MIB);
        Path crashed = lab.sparseFile(0);
        Images.receive(Images.oneFile(lab, "a", new byte[1]), image);
        try (Mount mount = lab.mount(image, "commit=300")) {
            Editor editor = new Editor(mount.path());
            // The first change after mounting, or anybody's sync, makes it a full commit instead.
            Await.until("there is a log", () -> {
                editor.write("logged", Long.toString(System.nanoTime()));
                editor.sync("logged");
                Program.of("cp", "--sparse=always", image, crashed).check();
                return !Program.btrfs("inspect-internal", "dump-super", crashed)
                        .check()
                        .out()
                        .contains("log_root\t\t0\n");
            });
        }
        assertRefusedUntouched(lab, crashed, "log to replay");
        assertThat(Program.inProcess("send", "-f", lab.file("stream"), crashed.resolve("a"))
                        .check()
                        .err())
                .contains("log to replay");
    }

    @Test
    void whatWeDoNotWriteIsRefused(Lab lab) throws IOException {
        assertRefusedUntouched(lab, lab.btrfsImage(128 * Lab.MIB, "-R", "quota"), "quota");
        assertRefusedUntouched(lab, lab.btrfsImage(128 * Lab.MIB, "-O", "^skinny-metadata"), "skinny-metadata");
        assertRefusedUntouched(lab, lab.btrfsImage(128 * Lab.MIB, "-O", "raid56"), "raid56");
        Path seed = lab.btrfsImage(128 * Lab.MIB);
        Program.of("btrfstune", "-S", "1", seed).check();
        assertRefusedUntouched(lab, seed, "seed");
        Path cut = lab.btrfsImage(128 * Lab.MIB);
        Program.of("truncate", "-s", "120M", cut).check();
        assertRefusedUntouched(lab, cut, "cut short");
        Path member = lab.sparseFile(128 * Lab.MIB);
        Program.of("mkfs.btrfs", "-q", "-K", "-d", "raid1", member, lab.sparseFile(128 * Lab.MIB))
                .check();
        assertRefusedUntouched(lab, member, "2 devices");
    }

    private static void assertRefusedUntouched(Lab lab, Path image, String reason) throws IOException {
        Object modified = Files.getLastModifiedTime(image);
        Program.inProcess("receive", "-f", Images.oneFile(lab, "refused", new byte[1]), image)
                .run()
                .assertError(image, reason);
        assertThat((Object) Files.getLastModifiedTime(image)).isEqualTo(modified);
    }

    @Test
    void readersShareAndAWriterWaitsItsTurn(Lab lab) throws IOException {
        Path image = Images.create(lab, "64M");
        Images.receive(Images.oneFile(lab, "a", new byte[1]), image);
        Path stream = Images.oneFile(lab, "b", new byte[1]);
        Image reader = lab.keep(Image.open(HostPath.of(image.toString()), ImageOptions.READ));
        Streams.send(lab, "--lock-timeout", "0", image.resolve("a"));
        Program.inProcess("receive", "--lock-timeout", "0.1", "-f", stream, image)
                .run()
                .assertError("in use", "--lock-timeout");
        Program.inProcess("image", "delete", "--lock-timeout", "0", image.resolve("a"))
                .run()
                .assertExit(3);
        try (Running waiting = Program.inProcess("receive", "-f", stream, image).start()) {
            Await.until("it says that it waits", () -> waiting.errSoFar().contains("waiting"));
            reader.close();
            waiting.finish().assertSuccess();
        }
        try (Image writer = Image.open(HostPath.of(image.toString()), ImageOptions.WRITE)) {
            assertThat(writer.subvolumeAt(BytePath.of(Name.of("b")))).isPresent();
            Program.inProcess("send", "--lock-timeout", "0", "-f", lab.file("stream"), image.resolve("a"))
                    .run()
                    .assertError("in use");
        }
    }

    @Test
    void severalReceiversTakeTurns(Lab lab) throws IOException {
        Path image = Images.create(lab, "128M");
        List<Running> receivers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            receivers.add(lab.keep(Program.inProcess(
                            "receive",
                            "-f",
                            Images.oneFile(lab, "s", Data.noise(i, 3 << 20)),
                            image.resolve("host " + i))
                    .start()));
        }
        for (Running receiver : receivers) {
            receiver.finish().assertSuccess();
        }
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            for (int i = 0; i < 4; i++) {
                assertThat(top.resolve("host " + i + "/s/file")).hasBinaryContent(Data.noise(i, 3 << 20));
            }
        });
    }

    @Test
    void sendingIntoItselfIsRefusedWhateverLiesBetween(Lab lab) throws IOException {
        Path image = Images.create(lab, "128M");
        Images.receive(Images.oneFile(lab, "a", Data.noise(1, 16 << 20)), image);
        for (String pipeline : List.of(
                "\"$1\" send \"$2/a\" | \"$1\" receive \"$2/copy\"",
                "(sleep 1; \"$1\" send \"$2/a\") | cat | \"$1\" receive \"$2/copy\"")) {
            Outcome outcome = Program.shell(lab.directory(), pipeline, Project.launcher(), image)
                    .timeLimit(Duration.ofMinutes(1))
                    .run();
            outcome.assertExit(1);
            assertThat(outcome.err()).contains("cannot send from '" + image + "' into itself");
        }
        Images.receive(Streams.send(lab, image.resolve("a")), image.resolve("copy"));
    }
}
