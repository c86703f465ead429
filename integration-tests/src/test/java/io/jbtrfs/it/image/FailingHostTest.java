package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.ThinDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** When the disk under an image fails, so does the command, and the image keeps what it had. */
@KernelTest
final class FailingHostTest {
    private static final byte[] KEPT = Data.noise(1, 300_000);

    /** Each kind of call fails once, at its last use. In the soak, it does so at every use. */
    @ParameterizedTest
    @CsvSource({
        "image create new.img 128M, ftruncate fdatasync close",
        "image create new.img 128M, fsync",
        "image resize a.img +64M, ftruncate fdatasync close",
        "image delete a.img/spare, pwrite64 fallocate close",
        "receive -f stream a.img, pwrite64 sync_file_range fdatasync fallocate close",
        "replicate source.img a.img, fdatasync close"
    })
    void aSystemCallThatFails(String command, String calls, Lab lab) throws IOException {
        Path original = lab.directory();
        Files.move(Images.oneFile(lab, "new", Data.noise(2, 5 << 20)), original.resolve("stream"));
        for (String name : List.of("a.img", "source.img")) {
            Program.inProcess("image", "create", original.resolve(name), "64M").check();
        }
        Images.receive(original.resolve("stream"), original.resolve("source.img"));
        Images.receive(Images.oneFile(lab, "kept", KEPT), original.resolve("a.img"));
        Images.receive(Images.oneFile(lab, "spare", KEPT), original.resolve("a.img"));

        Path directory = lab.directory();
        trace(original, directory, command, "trace=" + calls.replace(' ', ',')).assertSuccess();
        List<String> trace = Files.readAllLines(directory.resolve("trace"));
        for (String call : calls.split(" ", -1)) {
            int uses = mostUsesByOneThread(trace, call);
            for (int use = Soak.count(uses, 1); use <= uses; use++) {
                String error = call.equals("fdatasync") ? "ENOSPC" : "EIO";
                Outcome outcome =
                        trace(original, directory, command, "inject=" + call + ":error=" + error + ":when=" + use);
                assertThat(outcome.exitCode())
                        .as("%s number %d: %s", call, use, outcome)
                        .isPositive();
                assertThat(outcome.err()).containsAnyOf("No space left", "Input/output error");
                assertThat(directory.resolve("new.img")).doesNotExist();
                Btrfs.check(directory.resolve("a.img"));
                Program.inProcess("verify", original.resolve("a.img/kept"), directory.resolve("a.img/kept"))
                        .check();
            }
        }
    }

    private static Outcome trace(Path original, Path directory, String command, String expression) throws IOException {
        return Program.shell(
                        directory,
                        """
                rm -f ./*
                cp --sparse=always "$1"/* .
                exec strace -f --seccomp-bpf -qq -o trace -P "$PWD/a.img" -P "$PWD/new.img" ${5:+-P "$PWD"} \\
                    -e trace=ftruncate,pwrite64,sync_file_range,fdatasync,fsync,fallocate,close -e "$2" "$3" $4
                """,
                        original,
                        expression,
                        Project.launcher(),
                        command,
                        expression.contains("fsync") ? "directory" : "")
                .run();
    }

    private static int mostUsesByOneThread(List<String> trace, String call) {
        Stream<String> threads = trace.stream()
                .filter(line -> line.contains(" " + call + "("))
                .map(line -> line.substring(0, line.indexOf(' ')));
        return threads.collect(Collectors.groupingBy(thread -> thread, Collectors.summingInt(_ -> 1))).values().stream()
                .max(Integer::compare)
                .orElseThrow(() -> new AssertionError("it never calls " + call));
    }

    /** The write succeeds, and the error comes when the host writes its cache back. */
    @ParameterizedTest
    @EnumSource
    void aHostWhoseDiskLosesWrites(ThinDisk.Kind kind, Lab lab) throws IOException {
        ThinDisk disk = new ThinDisk(lab, kind);
        Program.inProcess("image", "create", disk.path().resolve("a.img"), "1G").check();
        Images.receive(Images.oneFile(lab, "kept", KEPT), disk.path().resolve("a.img"));
        Path stream = Images.oneFile(lab, "new", Data.noise(2, 12 << 20));
        disk.failAfter(4 * Lab.MIB);
        Program.inProcess("receive", "-f", stream, disk.path().resolve("a.img"))
                .run()
                .assertError("a.img");

        disk.unplugAndMountAgain();
        Path image = disk.path().resolve("a.img");
        Btrfs.check(image);
        Images.receive(stream, image);
        Images.withKernel(lab, image, top -> {
            assertThat(top.resolve("kept/file")).hasBinaryContent(KEPT);
            assertThat(top.resolve("new/file")).hasBinaryContent(Data.noise(2, 12 << 20));
        });
    }
}
