package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sending from what the kernel has written. */
@KernelTest
final class ReadingImagesTest {
    private static final byte[] NOISE = Data.noise(1, 1_500_001);

    /** Its members, and the streams that it gave while mounted. */
    private record Sample(List<Path> devices, Path full, Path incremental) {}

    @ParameterizedTest
    @CsvSource({
        "1, 0, -d single -m dup --checksum xxhash -n 4k",
        "1, 0, -d dup -m single --checksum sha256 -n 64k -O ^no-holes",
        "1, 0, --mixed --checksum blake2",
        "1, 0, -O ^skinny-metadata -R ^free-space-tree -n 8k",
        "3, 0, -d raid0 -m raid0",
        "2, 1, -d raid1 -m raid1",
        "4, 1, -d raid10 -m raid10 -n 32k",
        "3, 2, -d raid1c3 -m raid1c3",
        "4, 3, -d raid1c4 -m raid1c4",
        "3, 0, -d raid5 -m raid5",
        "5, 0, -d raid6 -m raid6"
    })
    void givesTheSameStreamAsTheMount(int count, int spare, String options, Lab lab) throws IOException {
        Sample sample = make(lab, count, options);
        assertSameStreams(lab, sample, sample.devices);
        if (spare > 0) {
            assertSameStreams(lab, sample, sample.devices.subList(spare, count));
        } else if (count > 1) {
            Program.inProcess(
                            "send",
                            "-f",
                            lab.file("stream"),
                            sample.devices.getFirst().resolve("snap.1"))
                    .run()
                    .assertError("missing", "--device");
        }
    }

    @Test
    void aBadCopyFallsBackToItsMirrorAndWithNoneLeftTheFileIsNamed(Lab lab) throws IOException {
        Sample sample = make(lab, 2, "-d raid1 -m raid1");
        damage(sample.devices.get(0), 0);
        damage(sample.devices.get(1), 4096);
        assertSameStreams(lab, sample, sample.devices);

        damage(sample.devices.get(1), 0);
        Path snapshot = sample.devices.getFirst().resolve("snap.1");
        Program.inProcess("send", "-f", lab.file("stream"), "--device", sample.devices.get(1), snapshot)
                .run()
                .assertError(snapshot.resolve("deep/noise"), "checksum");
    }

    /** This kernel cannot mount such a filesystem, so the history goes in and comes out again. */
    @Test
    void sectorsOf64KibWork(Lab lab) throws IOException {
        Mount mount = lab.btrfs("compress=lzo");
        History history = History.random(mount.path().resolve("history"), 7, 3, 60);
        Path image = lab.btrfsImage(Lab.GIB, "-s", "64k", "-n", "64k");
        Path restored = lab.btrfs().path();
        for (int number = 1; number <= 3; number++) {
            Images.receive(Images.stream(lab, history, number, "--compressed-data"), image, "--compress", "zstd");
            Path stream = Streams.send(
                    lab,
                    "--compressed-data",
                    number == 1 ? List.of() : List.of("-p", image.resolve("snap." + (number - 1))),
                    image.resolve("snap." + number));
            Images.receive(stream, restored);
            Btrfs.assertReplica(history.snap(number), restored.resolve("snap." + number));
        }
        Btrfs.check(image);
    }

    @Test
    void aChangedFilesystemUuidIsFollowed(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Program.of("btrfstune", "-f", "-m", image).check();
        Images.receive(Images.oneFile(lab, "a", NOISE), image);
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> assertThat(top.resolve("a/file")).hasBinaryContent(NOISE));
    }

    private static Sample make(Lab lab, int count, String options) throws IOException {
        List<Path> devices = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            devices.add(lab.loopDevice(lab.sparseFile(512 * Lab.MIB)));
        }
        Program.of("mkfs.btrfs", "-q", "-K", "-f", options.split(" "), devices).check();
        String members = devices.stream().map(device -> "device=" + device).collect(Collectors.joining(","));
        try (Mount mount = lab.mount(devices.getFirst(), "compress=zstd", members)) {
            History history = new History(mount.path());
            Editor live = history.live();
            live.mkdir("deep");
            live.write("deep/noise", NOISE);
            live.write("prose", Data.prose(2, 300_000));
            for (int i = 0; i < 150; i++) {
                live.write("small " + i, Data.noise(10 + i, 30 * i));
            }
            history.snapshot();
            live.reflink("deep/noise", "copy");
            live.writeAt("prose", 70_000, Data.noise(3, 100));
            live.remove("small 100");
            history.snapshot();
            return new Sample(
                    devices, Images.stream(lab, history, 1), Images.stream(lab, history, 2, "--compressed-data"));
        }
    }

    private static void assertSameStreams(Lab lab, Sample sample, List<Path> devices) throws IOException {
        Path top = devices.getFirst();
        List<String> others =
                devices.stream().map(device -> "--device=" + device).toList();
        assertThat(Streams.send(lab, others, top.resolve("snap.1"))).hasSameBinaryContentAs(sample.full);
        assertThat(Streams.send(lab, others, "--compressed-data", "-p", top.resolve("snap.1"), top.resolve("snap.2")))
                .hasSameBinaryContentAs(sample.incremental);
    }

    /** Changes the sector that holds a part of the noise. */
    private static void damage(Path device, int offset) throws IOException {
        byte[] sector = new byte[4096];
        try (RandomAccessFile file = new RandomAccessFile(device.toFile(), "rw")) {
            do {
                file.readFully(sector);
            } while (!Arrays.equals(sector, 0, sector.length, NOISE, offset, offset + sector.length));
            file.seek(file.getFilePointer() - 1);
            file.write(~sector[sector.length - 1]);
        }
    }
}
