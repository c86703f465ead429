package io.jbtrfs.it.release;

import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files that were recorded from one release. */
record Release(Path directory) {
    static final Path ALL = Project.root().resolve("integration-tests/releases");

    static List<Release> all() throws IOException {
        try (Stream<Path> entries = Files.list(ALL)) {
            return entries.filter(Files::isDirectory).sorted().map(Release::new).toList();
        }
    }

    Path samples() {
        return directory.resolve("samples.tar.xz");
    }

    Path tour() {
        return directory.resolve("tour.txt");
    }

    Path list(String name) {
        return directory.resolve(name + ".txt");
    }

    @Override
    public String toString() {
        return directory.getFileName().toString();
    }
}
