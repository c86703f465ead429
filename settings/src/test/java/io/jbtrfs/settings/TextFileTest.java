package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest {
    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void everyEncodingAndLineEndGivesTheSameText(Charset charset) {
        for (String mark : List.of("", "\uFEFF")) {
            assertThat(TextFile.decode((mark + "a = 'é'\r\nb\rc\n\u001A").getBytes(charset)))
                    .isEqualTo("a = 'é'\nb\nc\n");
        }
    }

    @Test
    void bytesThatAreNotUtf8Survive() {
        byte[] latin = {'c', 'a', 'f', (byte) 0xE9};

        assertThat(Bytes.of(TextFile.decode(latin)).toArray()).isEqualTo(latin);
    }

    @Test
    void anEndlessFileIsRefused() {
        assertThatThrownBy(() -> TextFile.read(HostPath.of("/dev/zero"))).hasMessageContaining("the limit is 16 MiB");
    }
}
