package io.jbtrfs.it.locations;

import io.jbtrfs.it.archive.AgeKey;
import io.jbtrfs.it.archive.FaultyProxy;
import io.jbtrfs.it.archive.S3Server;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.replicate.Keys;
import io.jbtrfs.it.replicate.Server;
import io.jbtrfs.it.replicate.Tuning;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/** Makes locations of every kind, with the servers and keys that they need, and replicates between them. */
final class Locations {
    /**
     * @param address what jbtrfs calls it
     * @param path the directory or image behind it
     */
    record TestLocation(Kind kind, String address, Path path) {}

    private final Sshd sshd;
    private final Keys client;
    private final Server server;
    private final AgeKey age;
    private final FaultyProxy bucket;
    private final String javaOptions;

    /** The properties hold in this JVM until the lab closes, and in every jbtrfs that it starts. */
    Locations(Lab lab, Map<String, Long> properties) throws IOException {
        Tuning.apply(properties, lab);
        javaOptions = properties.entrySet().stream()
                .map(one -> " -D" + one)
                .collect(Collectors.joining("", System.getenv().getOrDefault(Tuning.VARIABLE, ""), ""));
        sshd = lab.sshd();
        client = Keys.generate(lab);
        server = new Server(lab, Path.of("/"), List.of(client.fingerprint() + " full /"), javaOptions);
        age = AgeKey.create(lab);
        bucket = lab.keep(new FaultyProxy(S3Server.get()));
    }

    /** An empty one, on a disk of this size. A bucket has no size. */
    TestLocation create(Kind kind, long size, Lab lab) throws IOException {
        String prefix = UUID.randomUUID().toString();
        Path path = switch (kind) {
            case MOUNTED, SSH -> lab.mount(lab.btrfsImage(size)).path();
            case IMAGE, TLS -> lab.btrfsImage(size);
            case PLAIN, ARCHIVE -> lab.tmpfs(size).path();
            case S3 -> S3Server.get().files(prefix);
        };
        if (kind == Kind.S3) {
            lab.keep(() -> Program.of("rm", "-rf", path).check());
        }
        String address = switch (kind) {
            case MOUNTED, IMAGE, PLAIN -> path.toString();
            case SSH -> sshd.location(path);
            case TLS -> server.location(path);
            case ARCHIVE -> "archive:" + path;
            case S3 -> "s3://" + S3Server.BUCKET + "/" + prefix;
        };
        return new TestLocation(kind, address, path);
    }

    Outcome replicate(TestLocation source, TestLocation target, Object... options) throws IOException {
        List<Object> words = List.of(
                List.of("replicate", "--format", "json", source.address(), target.address(), options),
                List.of("--ssh-command", sshd.clientBin().resolve("ssh")),
                List.of("--remote-command", "JBTRFS_JAVA_OPTIONS='" + javaOptions + "' jbtrfs"),
                server.optionsFor(client),
                List.of("--identity", age.file(), "--s3-endpoint", bucket.uri()),
                target.kind().isArchive() ? List.of("--recipient", age.recipient()) : List.of(),
                target.kind() == Kind.PLAIN ? List.of("--plain") : List.of());
        if (source.kind() != Kind.S3 && target.kind() != Kind.S3) {
            return Program.inProcess(words).run();
        }
        // A bucket's keys come from the environment.
        return Program.of(
                        List.of("env", "-i", "PATH=" + System.getenv("PATH"), "JBTRFS_JAVA_OPTIONS=" + javaOptions),
                        S3Server.ENVIRONMENT.entrySet(),
                        Project.launcher(),
                        words)
                .run();
    }

    /** A directory with what the place holds, as the kernel and the stock tools make it out. */
    Path contentsOf(TestLocation place, Lab lab) throws IOException {
        if (place.kind().isImage()) {
            Btrfs.check(place.path());
            return lab.mount(place.path(), "ro").path();
        }
        if (!place.kind().isArchive()) {
            return place.path();
        }
        Path restored = lab.btrfs().path();
        String script = """
                for file in *.btrfs.zst.age; do age -d -i "$1" "$file" | zstd -d | btrfs -q receive "$2"; done
                """;
        Program.shell(place.path(), script, age.file(), restored).check();
        return restored;
    }

    /** How many uploads to a place in the bucket had a second part. */
    long secondParts(TestLocation place) {
        return bucket.count("PUT", place.path().getFileName().toString(), "partNumber=2");
    }
}
