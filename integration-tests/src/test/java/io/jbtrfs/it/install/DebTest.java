package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.HelpText;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The .deb, installed by dpkg on a machine with no Java. */
@KernelTest
class DebTest {
    private static Machine machine;
    private static Path pool;
    private static Path backup;

    @BeforeAll
    static void install(Lab lab) throws IOException {
        pool = lab.btrfs().path();
        backup = lab.btrfs().path();
        machine = Packages.get().installOnANewMachine(lab);
        machine.bind(pool, "/pool");
        machine.bind(backup, "/backup");
    }

    @Test
    void isSmall() throws IOException {
        assertThat(Files.size(Packages.get().file("*.deb"))).isLessThan(80_000_000);
    }

    @Test
    void runsTheExampleJobAsItsUnitDoesWithItsCache() throws IOException {
        Path home = Btrfs.create(pool.resolve("home"));
        Files.writeString(home.resolve("notes"), "worth keeping");
        Files.createDirectory(pool.resolve(".snapshots"));
        Outcome outcome = machine.shell("""
                sed 's|ssh://nas/srv/backup/laptop|/backup|' /usr/share/doc/jbtrfs/examples/jbtrfs.toml > /etc/jbtrfs/jbtrfs.toml
                export JBTRFS_JAVA_OPTIONS=-XX:AOTMode=on
                $(sed -n 's/^ExecStart=//p' /usr/lib/systemd/system/jbtrfs.service)
                """).check();

        assertThat(outcome.err()).doesNotContain("WARNING", "ERROR");
        assertThat(machine.path("/usr/bin/jbtrfs")).isSymbolicLink();
        String name = Trees.names(pool.resolve(".snapshots")).getFirst();
        Btrfs.assertReplica(pool.resolve(".snapshots").resolve(name), backup.resolve(name));
    }

    @Test
    void theUnitsAreValidAndNoneIsEnabled() throws IOException {
        Outcome outcome = machine.shell("""
                systemd-analyze verify jbtrfs.service jbtrfs.timer jbtrfs-serve.service
                systemctl is-enabled jbtrfs.service jbtrfs.timer jbtrfs-serve.service || true
                """).check();

        assertThat(outcome.err()).doesNotContain("jbtrfs");
        assertThat(outcome.out().lines()).containsExactly("static", "disabled", "disabled");
    }

    @Test
    void everyCommandHasAManPageWithItsOptions() throws IOException {
        List<CommandLine> commands =
                HelpTest.withDescendants(HelpText.commands()).toList();
        List<String> pages = commands.stream()
                .map(command -> command.getCommandSpec().qualifiedName("-"))
                .toList();
        Outcome shown = machine.shell("""
                for page; do zcat "/usr/share/man/man8/$page.8.gz" | groff -man -ww -Tascii -P-cbou; printf '\\f'; done
                """, pages).check();

        assertThat(shown.err()).isEmpty();
        List<String> texts = List.of(shown.out().split("\f", -1));
        for (int i = 0; i < commands.size(); i++) {
            assertThat(texts.get(i)).contains(pages.get(i) + " - ", "EXAMPLE");
            for (var option : commands.get(i).getCommandSpec().options()) {
                if (!option.hidden()) {
                    assertThat(texts.get(i)).contains(option.names());
                }
            }
        }
    }

    @Test
    void theConfigurationHasAManPage() throws IOException {
        Outcome shown =
                machine.shell("MANWIDTH=80 man --warnings=w 5 jbtrfs.toml").check();

        assertThat(shown.err()).isEmpty();
        assertThat(shown.out()).contains("[[job.target]]", "keep-min", "RETENTION");
    }

    @Test
    void bashCompletesCommandsAndOptions() throws IOException {
        String script = """
                set +eu
                . /usr/share/bash-completion/completions/jbtrfs
                COMP_WORDS=(jbtrfs "$@") COMP_CWORD=$# COMP_LINE="jbtrfs $*"
                $(complete -p jbtrfs | sed 's/.*-F //; s/ .*//') 2> /dev/null
                echo ${COMPREPLY[*]}
                """;

        assertThat(machine.shell(script, "repli").check().out()).isEqualTo("replicate\n");
        assertThat(machine.shell(script, "image", "create", "--check").check().out())
                .isEqualTo("--checksum\n");
    }

    @Test
    void configurationAndKeysOutliveAnUpgradeAndAPurge(Lab lab) throws IOException {
        Machine other = Packages.get().installOnANewMachine(lab);
        Path configuration = Files.writeString(other.path("/etc/jbtrfs/jbtrfs.toml"), "# mine");
        other.shell("jbtrfs keygen /etc/jbtrfs/key").check();
        String key = Files.readString(other.path("/etc/jbtrfs/key"));

        Packages.install(other);
        other.shell("dpkg --no-triggers --purge jbtrfs").check();

        assertThat(configuration).hasContent("# mine");
        assertThat(other.path("/etc/jbtrfs/key")).hasContent(key);
        assertThat(other.path("/usr/lib/jbtrfs")).doesNotExist();
    }
}
