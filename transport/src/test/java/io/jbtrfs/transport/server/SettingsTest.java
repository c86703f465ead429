package io.jbtrfs.transport.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.ByteSizes;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private static final Fingerprint KEY = new Fingerprint(Bytes.copyOf(new byte[32]));
    private static final HostPath ROOT = HostPath.of("/srv");

    private static ClientsFile clients(String text) throws IOException {
        return ClientsFile.parse(text, HostPath.of("clients"), ROOT, Access.FULL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void textIsTheSameHoweverItWasSaved(String charset) {
        String text = "# caf\u00e9\nline\n";
        for (String mark : List.of("", "\uFEFF")) {
            for (String ending : List.of("\n", "\r\n", "\r")) {
                byte[] saved = (mark + text.replace("\n", ending)).getBytes(Charset.forName(charset));
                assertThat(TextFile.decode(saved)).isEqualTo(text);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"4096,4096", "10M,10485760", "' 1.5 gib',1610612736", "10 mb/s,10485760", "0,0"})
    void readsSizes(String text, long size) throws IOException {
        assertThat(ByteSizes.parse(text)).isEqualTo(size);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "M", "-1", "1,5M", "10Mbit", "8E", "0.1"})
    void refusesOtherSizes(String text) {
        assertThatThrownBy(() -> ByteSizes.parse(text)).hasMessageContaining("is not a size");
    }

    @Test
    void writesSizes() {
        assertThat(Stream.of(1023L, 1024L, (1L << 20) - 1, Long.MAX_VALUE).map(ByteSizes::format))
                .containsExactly("1023 B", "1.0 KiB", "1.0 MiB", "8.0 EiB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                " read /srv/my laptop",
                "\tREAD\t/srv//my laptop/  # mine",
                "\u00a0Read \"/srv/my laptop\"",
                " read my laptop"
            })
    void readsAClientHoweverItWasTyped(String rest) throws IOException {
        assertThat(clients("# clients\n\n  " + KEY + rest + "\n").grants())
                .isEqualTo(Map.of(KEY, List.of(new Grant(ROOT, BytePath.of(Name.of("my laptop")), Access.READ))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "KEY apend /srv/a|did you mean 'append'?",
                "KEY append|FINGERPRINT ACCESS PATH",
                "KEY read # x|no path",
                "abc read /srv|not a fingerprint",
                "KEY read /srv2|outside",
                "KEY read /srv/../etc|'..'",
                "KEY full /srv/first|an earlier line",
                "KEY full /srv|use two keys"
            })
    void namesTheBadLine(String line, String fault) {
        assertThatThrownBy(() -> clients(KEY + " read /srv/first\n" + line.replace("KEY", KEY.toString())))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContainingAll("line 2", fault);
    }

    @Test
    void doubtsAnEmptyFileAndALegacyCodePage() throws IOException {
        String line = KEY + " read /srv/caf\u00e9";
        assertThat(clients(line).doubts()).isEmpty();
        assertThat(clients(TextFile.decode(line.getBytes(StandardCharsets.ISO_8859_1)))
                        .doubts())
                .singleElement()
                .asString()
                .contains("caf\\351", "not UTF-8");
        assertThat(clients("# nobody").doubts()).singleElement().asString().contains("no client");
    }

    @Test
    void theNarrowestLineDecides() throws IOException {
        ClientsFile file = clients(KEY + " append /srv/a/b\n" + KEY + " read /srv/a\n");
        assertThat(file.grantFor(KEY, HostPath.of("/srv/a/b/c")).access()).isEqualTo(Access.APPEND);
        assertThat(file.grantFor(KEY, HostPath.of("/srv/a/bc")).access()).isEqualTo(Access.READ);
        for (String outside : List.of("/srv/ab", "/srv", "/srv/a/../b", "srv/a")) {
            assertThatThrownBy(() -> file.grantFor(KEY, HostPath.of(outside))).isInstanceOf(RefusedException.class);
        }
    }

    @Test
    void aTokenSurvivesStorage() {
        ResumeToken.Bound snapshot = new ResumeToken.Bound(new UUID(1, 2), 3);
        ResumeToken token = new ResumeToken(
                4,
                true,
                Bytes.of("0123456789abcdef"),
                snapshot,
                new ResumeToken.Bound(new UUID(5, 6), 7),
                new Timestamp(8, 9),
                10,
                11,
                12,
                13);
        assertThat(ResumeToken.decode(token.encode())).contains(token);
        assertThat(ResumeToken.decode(token.encode().slice(0, 100))).isEmpty();
    }
}
