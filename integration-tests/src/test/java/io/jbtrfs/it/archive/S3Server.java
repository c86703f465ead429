package io.jbtrfs.it.archive;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** S3Proxy on loopback, in a process of its own because of its libraries. All tests share one, with one bucket. */
public final class S3Server {
    public static final String BUCKET = "vault";
    /** The whole environment of a client: dummy keys, and no profile. */
    public static final Map<String, String> ENVIRONMENT = Map.of(
            "AWS_ACCESS_KEY_ID", "dummy",
            "AWS_SECRET_ACCESS_KEY", "dummy-secret",
            "AWS_EC2_METADATA_DISABLED", "true",
            "HOME", "/nonexistent");

    private static S3Server shared;

    private final int port;
    private final Path objects;

    private S3Server(Lab lab) throws IOException {
        System.setProperty("jbtrfs.s3RetryMillis", "1");
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path home = lab.directory();
        objects = Files.createDirectories(home.resolve("buckets").resolve(BUCKET));
        Path settings = Files.writeString(home.resolve("s3proxy.conf"), """
                s3proxy.endpoint=http://127.0.0.1:%d
                s3proxy.authorization=aws-v2-or-v4
                s3proxy.identity=dummy
                s3proxy.credential=dummy-secret
                jclouds.provider=filesystem
                jclouds.filesystem.basedir=%s
                """.formatted(port, objects.getParent()));
        lab.keep(Program.of(
                        List.of("env", "-i", "LC_ALL=C.UTF-8", Path.of(System.getProperty("java.home"), "bin/java")),
                        List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-DLOG_LEVEL=error"),
                        List.of("-jar", Project.target().resolve("s3proxy.jar")),
                        List.of("--properties", settings))
                .start());
        Await.until("S3Proxy listens", this::listens);
    }

    public static synchronized S3Server get() throws IOException {
        if (shared == null) {
            // A lab that is never closed is taken down when the JVM exits.
            Lab lab = new Lab();
            shared = new S3Server(lab);
        }
        return shared;
    }

    public int port() {
        return port;
    }

    /** Where the server keeps the objects below a prefix, as files. */
    public Path files(String prefix) {
        return objects.resolve(prefix);
    }

    private boolean listens() {
        try (Socket _ = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return true;
        } catch (IOException _) {
            return false;
        }
    }
}
