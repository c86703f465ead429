package io.jbtrfs.it.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Runs every command of docs/nightly.md, with its paths moved into the lab. */
@KernelTest
class NightlyPageTest {
    private static final Pattern COMMANDS = Pattern.compile("(?s)```sh\n(.*?)```");

    private Path etc;
    private Path pool;
    private Path server;
    private Sshd sshd;

    @Test
    void leadsFromNothingToABackupAndBack(Lab lab) throws IOException {
        List<String> halves = List.of(
                Files.readString(Project.root().resolve("docs/nightly.md")).split("\n## 6\\. "));
        etc = lab.directory();
        pool = lab.directory().resolve("pool");
        server = lab.btrfs().path();
        sshd = lab.sshd();
        Files.createDirectory(etc.resolve("cron.d"));
        Mount disk = lab.btrfs();
        Files.createSymbolicLink(pool, disk.path());
        Path home = Btrfs.create(pool.resolve("home"));
        Files.write(home.resolve("thesis"), Data.noise(1, 1 << 20));

        assertThat(follow(halves.getFirst()).out())
                .as("the job's key is the one in use")
                .doesNotContain("delete");
        Files.writeString(home.resolve("notes"), "written on the second day");
        Outcome cron =
                shell("sed -n 's/^[0-9].* root //p' /etc/cron.d/* > crontab; test $(wc -l < crontab) = 3; . ./crontab");
        assertThat(cron.out() + cron.err()).isEmpty();
        assertThat(Files.readString(sshd.identityFile().resolveSibling("authorized_keys")))
                .contains("--access append");
        Listing lost = Listing.of(home);

        disk.close();
        Files.delete(pool);
        Files.createSymbolicLink(pool, lab.btrfs().path());
        Outcome restored = follow(halves.getLast());
        Trees.assertSame(lost, home);
        assertThat(restored.out()).containsPattern("send .* B since home");
    }

    private Outcome follow(String text) throws IOException {
        return shell(
                COMMANDS.matcher(text).results().map(block -> block.group(1)).collect(Collectors.joining()));
    }

    private Outcome shell(String commands) throws IOException {
        String script = commands.replace("/etc/", etc + "/")
                .replace("/pool", pool.toString())
                .replace("/srv/backup", server.toString())
                .replace("/root/.ssh", sshd.identityFile().getParent().toString())
                .replace("[[job]]", "state-file = '" + etc + "/state'\n[[job]]");
        String withConfiguration = """
                launcher=$1
                jbtrfs() {
                    case $1 in run | status) set -- "$@" -c %s/jbtrfs/jbtrfs.toml ;; esac
                    "$launcher" "$@"
                }
                """.formatted(etc);
        return Program.shell(etc, withConfiguration + script, Project.launcher())
                .pathFirst(sshd.clientBin())
                .check();
    }
}
