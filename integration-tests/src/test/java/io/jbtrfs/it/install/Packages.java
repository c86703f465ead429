package io.jbtrfs.it.install;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What bin/package makes of the jars under test. It is made once. */
record Packages(Path directory) {
    private static Packages shared;

    static synchronized Packages get() throws IOException {
        if (shared == null) {
            Lab lab = new Lab();
            Runtime.getRuntime().addShutdownHook(new Thread(lab::close));
            Path directory = lab.directory();
            Program.of(Project.root().resolve("bin/package"), "--packaged", directory)
                    .timeLimit(Duration.ofMinutes(15))
                    .check();
            shared = new Packages(directory);
        }
        return shared;
    }

    Machine installOnANewMachine(Lab lab) throws IOException {
        Machine machine = new Machine(lab);
        machine.bind(directory, "/dist");
        install(machine);
        return machine;
    }

    /** Containers tell dpkg to leave out manuals, and rebuilding man's index would take longer than all the rest. */
    static void install(Machine machine) throws IOException {
        machine.shell("dpkg --no-triggers --path-include='*' --install /dist/*.deb")
                .check();
    }

    Path file(String glob) throws IOException {
        try (DirectoryStream<Path> matches = Files.newDirectoryStream(directory, glob)) {
            return matches.iterator().next();
        }
    }
}
