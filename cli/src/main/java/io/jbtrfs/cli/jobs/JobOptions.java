package io.jbtrfs.cli.jobs;

import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that say which jobs of which file a command is about. */
final class JobOptions {
    private static final String DEFAULT_FILE = "/etc/jbtrfs/jbtrfs.toml";

    @Option(
            names = {"-c", "--config"},
            paramLabel = "FILE",
            description = "The jobs file. The default is " + DEFAULT_FILE + ".")
    HostPath file = HostPath.of(DEFAULT_FILE);

    @Parameters(paramLabel = "JOB", description = "The jobs, by name. The default is all that are not manual.")
    List<String> names = new ArrayList<>();

    Configuration read() throws IOException {
        return Configuration.read(file, defaultStateFile());
    }

    /** Each jobs file has its own, and so its own lock, by whatever path it is named. */
    private HostPath defaultStateFile() throws IOException {
        if (HostFiles.isSame(file, HostPath.of(DEFAULT_FILE))) {
            return stateDirectory().resolve(Name.of("jbtrfs.state"));
        }
        Bytes path = HostFiles.realPath(file).bytes();
        String stem = HostFiles.lastName(new HostPath(path))
                .toString()
                .replaceFirst("\\.toml$", "")
                .replaceAll("[^\\w-]", "_");
        String hash = UUID.nameUUIDFromBytes(path.toArray()).toString().substring(0, 8);
        return stateDirectory()
                .resolve(Name.of(stem.substring(0, Math.min(stem.length(), 64)) + "-" + hash + ".state"));
    }

    private static HostPath stateDirectory() throws IOException {
        if (User.current().isRoot()) {
            return HostPath.of("/var/lib/jbtrfs");
        }
        String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
        String base = System.getenv().getOrDefault("XDG_STATE_HOME", "");
        return HostPath.of((base.startsWith("/") ? base : home + "/.local/state") + "/jbtrfs");
    }
}
