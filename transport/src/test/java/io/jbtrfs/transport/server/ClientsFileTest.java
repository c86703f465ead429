package io.jbtrfs.transport.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientsFileTest {
    private static final Fingerprint KEY = new Fingerprint(Bytes.copyOf(new byte[32]));
    private static final HostPath ROOT = HostPath.of("/srv");

    private static ClientsFile clients(String text) throws IOException {
        return ClientsFile.parse(text, HostPath.of("clients"), ROOT, Access.FULL);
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
}
