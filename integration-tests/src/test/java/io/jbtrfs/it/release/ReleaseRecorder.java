package io.jbtrfs.it.release;

import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Records a release, for bin/record-release. Its name keeps it out of an ordinary run of the tests. */
@KernelTest
class ReleaseRecorder {
    private final Path checkout = Path.of(System.getProperty("jbtrfs.checkout"));
    private final Path launcher = checkout.resolve("bin/jbtrfs");
    private final Release release = new Release(Release.ALL.resolve(System.getProperty("jbtrfs.release")));

    @Test
    void record(Lab lab) throws IOException {
        Path stored = lab.file("stored.tar.xz");
        Path exchanges = lab.directory();
        Files.createDirectory(release.directory());
        try (Lab first = new Lab()) {
            Samples samples = Samples.empty(first);
            writeStoredFormats(samples);
            samples.pack(stored);
        }
        try (Lab second = new Lab()) {
            recordExchanges(Samples.unpack(stored, second), exchanges);
        }
        try (Lab third = new Lab()) {
            Samples samples = Samples.unpack(stored, third);
            samples.shell("cp -r \"$1\" exchanges", exchanges);
            samples.pack(release.samples());
        }
        Tour tour = new Tour(Samples.unpack(release.samples(), lab), lab, words -> Program.of(launcher, words));
        Files.write(release.tour(), tour.record(Files.readAllLines(Release.ALL.resolve("tour.txt"))));
        recordSurface();
    }

    private void writeStoredFormats(Samples samples) throws IOException {
        samples.shell(
                Files.readString(Release.ALL.resolve("write-samples.sh")), launcher, Release.ALL.resolve("jobs.toml"));
    }

    private void recordExchanges(Samples samples, Path directory) throws IOException {
        for (Exchange exchange : Exchange.values()) {
            String ssh = """
                    name='%1$s'/$(($(ls '%1$s' | wc -l) / 2 + 1))
                    tee "$name.client" | '%2$s' %3$s | tee "$name.server"
                    """.formatted(Files.createDirectory(exchange.recordIn(directory)), launcher, Exchange.SERVER);
            exchange.client(samples, launcher, ssh).run().assertExit(exchange.exitCode);
        }
    }

    /** In a JVM that has the release's classes in place of ours. */
    private void recordSurface() throws IOException {
        String build = Files.readAllLines(checkout.resolve("build/current")).getFirst();
        Path jar = checkout.resolve("build").resolve(build).resolve("lib/jbtrfs.jar");
        Program.of(
                        Path.of(System.getProperty("java.home"), "bin/java"),
                        List.of("-cp", jar + ":" + Project.target().resolve("test-classes")),
                        List.of(Surface.class.getName(), checkout, release.directory()))
                .check();
    }
}
