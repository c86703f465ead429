package io.jbtrfs.it.install;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** What bin/package makes of the jars under test. It is made once. */
record Packages(Path directory) {
    static Packages get() throws IOException {
        Path directory = Project.target().resolve("dist");
        Project.buildOnce(
                "packages",
                "bash",
                "-c",
                "rm -rf \"$1\" && \"$0\" --packaged \"$1\"",
                Project.root().resolve("bin/package"),
                directory);
        return new Packages(directory);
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
