package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The installed server, started with the command and the capabilities of jbtrfs-serve.service. */
@KernelTest
class ServeUnitTest {
    private static final Pattern LISTENING = Pattern.compile("listening on (\\S+) with the key (\\S+)");

    private Lab lab;
    private History history;
    private Path backup;
    private Path clientKey;
    private Machine machine;

    @BeforeEach
    void install(Lab lab) throws IOException {
        this.lab = lab;
        history = new History(lab.btrfs("compress-force=zstd").path());
        Program.shell(history.live().top(), """
                mkdir closed
                seq 100000 | tee closed/text setgid capable > frozen
                mknod device c 1 3
                chown -R 1234:1234 .
                chmod 2755 setgid
                chmod 0 closed
                setcap cap_net_raw=p capable
                chattr +i frozen
                """).check();
        history.snapshot();
        Program.shell(
                        history.live().top(),
                        "cp --reflink closed/text closed/copy; seq 9 >> setgid; seq 9 >> closed/text")
                .check();
        history.snapshot();

        backup = lab.btrfs().path();
        machine = Packages.get().installOnANewMachine(lab);
        machine.bind(backup, "/srv/backup");
        clientKey = lab.file("key");
        Program.inProcess("keygen", machine.path("/etc/jbtrfs/key")).check();
        String fingerprint =
                Program.inProcess("keygen", clientKey).check().out().strip();
        Files.writeString(machine.path("/etc/jbtrfs/clients"), fingerprint + " full /srv/backup\n");
    }

    @Test
    void itsCapabilitiesSuffice() throws IOException {
        try (Running server = serve(capabilities())) {
            backUpAndRestore(server, "all");

            // Nothing can be run from /tmp, so these came from the package.
            assertThat(Path.of("/proc/" + server.process().pid() + "/maps"))
                    .content()
                    .contains("lib/native/libnetty_tcnative", "lib/native/libnetty_transport_native_epoll")
                    .contains("lib/native/libzstd-jni");
        }
    }

    @Test
    void eachOfThemIsNeeded() throws IOException {
        for (String dropped :
                capabilities().subList(0, Soak.count(1, capabilities().size()))) {
            List<String> rest = capabilities().stream()
                    .filter(each -> !each.equals(dropped))
                    .toList();
            try (Running server = serve(rest)) {
                assertThatThrownBy(() -> backUpAndRestore(server, dropped), "without %s", dropped)
                        .isInstanceOf(AssertionError.class);
            }
        }
    }

    private void backUpAndRestore(Running server, String directory) throws IOException {
        Path replicas = Files.createDirectory(backup.resolve(directory));
        Path restored = lab.btrfs().path();
        Matcher address = LISTENING.matcher(server.errSoFar());
        assertThat(address.find()).isTrue();
        String url = "jbtrfs://" + address.group(1) + "/srv/backup/" + directory;
        List<Object> keys = List.of("--key", clientKey, "--server-key", address.group(2));

        Program.inProcess("replicate", "--compress", "zstd", history.directory(), url, keys)
                .check();
        Btrfs.assertReplica(history.snap(2), replicas.resolve("snap.2"), Trees.Also.values());
        Program.inProcess("verify", history.directory(), url, keys).check();
        Program.inProcess("replicate", url, restored, keys).check();
        Btrfs.assertReplica(history.snap(2), restored.resolve("snap.2"), Trees.Also.values());

        Btrfs.snapshot(replicas.resolve("snap.1"), replicas.resolve("old.20010101"));
        Btrfs.snapshot(replicas.resolve("snap.2"), replicas.resolve("old.20020101"));
        Program.inProcess("prune", url, "--keep", "1d", "--trust-clock", keys).check();
        assertThat(replicas.resolve("old.20010101")).doesNotExist();
    }

    private Running serve(List<String> capabilities) throws IOException {
        String bounds = capabilities.stream()
                .map(name -> ",+" + name.substring("CAP_".length()).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining("", "--bounding-set=-all", ""));
        Running server = machine.shell("%s LISTEN=127.0.0.1:0; exec setpriv --no-new-privs %s %s"
                        .formatted(setting("Environment"), bounds, setting("ExecStart")))
                .start();
        lab.keep(server);
        Await.until("the server listens", () -> !server.errSoFar().isEmpty());
        assertThat(server.errSoFar()).containsPattern(LISTENING);
        return server;
    }

    private static List<String> capabilities() throws IOException {
        return List.of(setting("CapabilityBoundingSet").split(" ", -1));
    }

    private static String setting(String key) throws IOException {
        return Files.readAllLines(Project.root().resolve("packaging/systemd/jbtrfs-serve.service")).stream()
                .filter(line -> line.startsWith(key + "="))
                .map(line -> line.substring(key.length() + 1))
                .collect(Collectors.joining(" "));
    }
}
