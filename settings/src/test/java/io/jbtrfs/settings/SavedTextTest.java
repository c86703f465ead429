package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SavedTextTest {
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
}
