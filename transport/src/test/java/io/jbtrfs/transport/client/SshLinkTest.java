package io.jbtrfs.transport.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.settings.ShellWords;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class SshLinkTest {
    private static Location parse(String text) throws IOException {
        return Location.parse(Bytes.of(text));
    }

    @Test
    void keepsThePathOffSshsCommandLine() throws IOException {
        ConnectOptions options = new ConnectOptions(
                "ssh -i 'my key' -o \"A=b c\" x\\ y", "sudo jbtrfs", null, null, WireCompression.AUTO, 0, List.of());
        assertThat(SshLink.command((Location.Ssh) parse("ssh://me@nas:2222/$(reboot)"), options))
                .containsExactly(
                        "ssh",
                        "-i",
                        "my key",
                        "-o",
                        "A=b c",
                        "x y",
                        "-T",
                        "-l",
                        "me",
                        "-p",
                        "2222",
                        "nas",
                        "sudo jbtrfs serve --stdio --root / --access full");
        ConnectOptions other = new ConnectOptions("./enter", null, null, null, WireCompression.AUTO, 0, List.of());
        assertThat(SshLink.command((Location.Ssh) parse("ssh://nas/"), other)).startsWith("./enter", "nas");
        assertThatThrownBy(() -> ShellWords.split("ssh 'open")).hasMessageContaining("inside a quote");
    }
}
