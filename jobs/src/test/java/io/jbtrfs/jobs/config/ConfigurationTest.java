package io.jbtrfs.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.replication.retention.Minimum;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Tiers;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigurationTest {
    private static final String CLEAN = """
            [[job]]
            name = "home"
            subvolume = "/pool/home"
            snapshots = "/pool/.snapshots"
            keep = "48h 14d"
            limit-rate = "10M"
            max-age = "36h"

            [[job.target]]
            location = "ssh://nas/srv/backup/laptop"
            keep = "14d 8w 12m *y"
            keep-min = "latest"
            """;

    @Test
    void aTargetLeavesOutWhatItsJobDoesUnlessItIsAnArchive() throws IOException {
        String job = """
                [[job]]
                name = "home"
                snapshots = "/snapshots"
                no-owner = true
                skip-xattr = ["user.*", "security.selinux"]
                [[job.target]]
                location = "/inherits"
                [[job.target]]
                location = "/own"
                skip-xattr = "system.*"
                [[job.target]]
                location = "archive:/vault"
                """;
        assertThat(parse(job + "no-owner = false\nskip-xattr = []\n")
                        .jobs()
                        .getFirst()
                        .targets())
                .extracting(target -> target.options().exclusions())
                .containsExactly(
                        new Exclusions(true, List.of("security.selinux", "user.*")),
                        new Exclusions(true, List.of("system.*")),
                        Exclusions.NONE);
        assertThatThrownBy(() -> parse(job))
                .isInstanceOfSatisfying(
                        ConfigurationException.class,
                        refusal -> assertThat(String.join("\n", refusal.problems()))
                                .contains("'no-owner = false'", "'skip-xattr = []'"));
    }

    @Test
    void readsAJobAndHandsSettingsDownToItsTargets() throws IOException {
        Job job = parse(CLEAN + "[[job.target]]\nlocation = '/usb'\nlimit-rate = 0\nno-file-flags = true\n")
                .jobs()
                .getFirst();
        assertThat(job.series()).isEqualTo(Bytes.of("home"));
        assertThat(job.policy())
                .isEqualTo(new Policy(Tiers.parse("48h 14d"), Minimum.Fixed.LATEST, DayOfWeek.SUNDAY, 0));
        Target nas = job.targets().getFirst();
        assertThat(nas.maxAge()).isEqualTo(Duration.ofHours(36));
        assertThat(nas.options().connection().limitRate()).isEqualTo(10 << 20);
        assertThat(nas.options().fileFlags()).isTrue();
        Target usb = job.targets().getLast();
        assertThat(usb.options().connection().limitRate()).isZero();
        assertThat(usb.options().fileFlags()).isFalse();
        assertThat(usb.policy().keepsEverything())
                .as("a policy is never inherited")
                .isTrue();
    }

    @Test
    void aFileAsPeopleSaveItGivesTheSameJobs() throws IOException {
        String untidy = CLEAN.replace("/home\"", "//home/\"")
                .replace("laptop\"", "laptop/\"")
                .replace("48h 14d", " 14D,48H ")
                .replace("latest", "Latest")
                .replace("10M", "10 mib")
                .replace("36h", "1D 12 h")
                .replace("[[job]]", "[[job]] # café")
                .replace("\n", " \r\n");
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "ISO-8859-1")) {
            String mark = charset.startsWith("UTF") ? "\uFEFF" : "";
            assertThat(parse(TextFile.decode((mark + untidy).getBytes(Charset.forName(charset)))))
                    .as(charset)
                    .isEqualTo(parse(CLEAN));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            keep-min =      | keep_min =        | line 12: unknown key 'keep_min'; did you mean 'keep-min'?
            snapshots =     | snapshot =        | line 4: unknown key 'snapshot'; did you mean 'snapshots'?
            keep-min =      | subvolume =       | line 12: 'subvolume' belongs to [[job]], not to [[job.target]]
            [[job.target]]  | [[target]]        | line 9: unknown key 'target'; did you mean [[job.target]]?
            [[job.target]]  | [job.target]      | line 9: target: begin each with the line [[job.target]]
            name = "home"   | ``                | line 1: [[job]] needs 'name'
            name = "home"   | name = "a/b"      | a name cannot have a slash
            name = "home"   | name = home       | text goes in double quotes
            name = "home"   | name = “home”     | use straight quotes
            "48h 14d"       | "48h 14x"         | line 5: keep: '48h 14x' is not a policy
            "latest"        | "lastest"         | line 12: keep-min: 'lastest' is not a minimum; did you mean 'latest'?
            "10M"           | "fast"            | line 6: limit-rate: 'fast' is not a size
            "36h"           | "1m"              | line 7: max-age: in '1m', 'm' could be minutes or months
            "36h"           | 36                | line 7: max-age: '36' is not a length of time
            max-age = "36h" | compress = "zsdt" | did you mean 'zstd'?
            max-age = "36h" | verify = "yes"    | line 7: verify: write true or false
            max-age = "36h" | before = "sync"   | line 7: before: write a list
            max-age = "36h" | day-starts = 24   | line 7: day-starts: '24' is not a whole number from 0 to 23
            max-age = "36h" | key = "/ect/passwd" | line 7: key: '/ect/passwd' does not exist; did you mean '/etc/passwd'?
            max-age = "36h" | ignore-nested = ["/var/x"] | '/var/x' is not below '/pool/home'
            ssh://nas/      | nas:/             | did you mean 'ssh://nas/srv/backup/laptop'?
            ssh://          | jbtrfs://         | line 10: location: a jbtrfs:// location needs 'key' and 'server-key'
            "/pool/home"    | "home"            | line 3: subvolume: 'home' is not an absolute path
            ssh://nas/srv/backup/laptop | /pool/.snapshots/ | line 10: location: it is the job's own snapshot directory
            """)
    void aFaultIsNamedOnceWithItsLine(String good, String bad, String message) {
        assertThat(problems(CLEAN.replace(good, bad)))
                .singleElement()
                .asString()
                .contains(message);
    }

    @Test
    void allFaultsAreNamedTogether() {
        assertThat(problems(CLEAN.replace("keep =", "kepe ="))).hasSize(2);
    }

    @Test
    void twoSubvolumesMayNotFeedOneSeries() throws IOException {
        String second = CLEAN.replace("name = \"home\"", "name = 'second'\nsnapshot-name = 'home'");
        assertThat(parse(CLEAN + second).jobs()).hasSize(2);
        assertThat(problems(CLEAN + second.replace("/pool/home", "/pool/root")))
                .hasSize(2)
                .allMatch(problem -> problem.contains("change one 'snapshot-name'"));
        assertThat(problems(CLEAN + CLEAN)).containsExactly("f, line 14: name: there is already a job called 'home'");
    }

    @Test
    void oneOfTheSourcesPathsMayNameTheMachine() throws IOException {
        Job job = parse(CLEAN.replace("\"/pool/home", "\"ssh://pc/pool/home"))
                .jobs()
                .getFirst();
        assertThat(job.snapshots().location()).hasToString("ssh://pc/pool/.snapshots");
    }

    @Test
    void selectsJobs() throws IOException {
        Configuration configuration = parse(CLEAN + "[[job]]\nname = 'usb'\nsnapshots = '/s'\nmanual = true");
        assertThat(configuration.select(List.of())).extracting(Job::name).containsExactly("home");
        assertThat(configuration.select(List.of("usb"))).extracting(Job::name).containsExactly("usb");
        assertThatThrownBy(() -> configuration.select(List.of("hoem"))).hasMessageContaining("did you mean 'home'?");
    }

    @Test
    void anEmptyOrAbsurdlyNestedFileIsRefused() {
        assertThat(problems("# nothing\n")).containsExactly("'f' has no [[job]]");
        assertThat(problems("job = " + "[".repeat(100_000)))
                .singleElement()
                .asString()
                .startsWith("f, line 1: ");
    }

    @Test
    void theReferenceHasEveryKey() throws IOException {
        String reference = Files.readString(Path.of("../docs/configuration.md"));
        assertThat(Stream.of(Keys.values()).flatMap(keys -> keys.names().stream()))
                .allMatch(key -> reference.contains("`" + key + "`") || reference.contains(key + "]]`"));
    }

    private static Configuration parse(String text) throws ConfigurationException {
        return Configuration.parse(HostPath.of("f"), text, HostPath.of("/state"));
    }

    private static List<String> problems(String text) {
        try {
            return List.of("accepted: " + parse(text));
        } catch (ConfigurationException e) {
            return e.problems();
        }
    }
}
