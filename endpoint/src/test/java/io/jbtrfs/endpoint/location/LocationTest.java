package io.jbtrfs.endpoint.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocationTest {
    private static Location parse(String text) throws IOException {
        return Location.parse(Bytes.of(text));
    }

    @Test
    void readsEachKind() throws IOException {
        assertThat(parse("pool/a:b//")).isEqualTo(new Location.Local(HostPath.of("pool/a:b")));
        assertThat(parse("/")).isEqualTo(new Location.Local(HostPath.of("/")));
        assertThat(parse("SSH://me@nas:22/a b/")).isEqualTo(new Location.Ssh("me", "nas", 22, HostPath.of("/a b")));
        assertThat(parse("jbtrfs://[::1]/x%20")).isEqualTo(new Location.Tls("::1", 7807, HostPath.of("/x%20")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ssh://a@b@nas/x\n\udcff", "jbtrfs://[fe80::1%eth0]:9/", "/caf\udce9"})
    void keepsEveryByte(String text) throws IOException {
        assertThat(parse(text).toBytes()).isEqualTo(Bytes.of(text));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ssh://nas",
                "ssh:///x",
                "ssh://-oProxyCommand=x/y",
                "ssh://-l@nas/y",
                "ssh://a;b/x",
                "ssh://$(x)/y",
                "ssh://nas:0/x",
                "ssh://nas:65536/x",
                "jbtrfs://me@nas/x",
                "http://nas/x"
            })
    void refusesWhatIsNoLocation(String text) {
        assertThatThrownBy(() -> parse(text)).isInstanceOf(BadSettingException.class);
    }

    @Test
    void suggestsAScheme() {
        assertThatThrownBy(() -> parse("btrfs://nas/x")).hasMessageContaining("did you mean 'jbtrfs'?");
    }
}
