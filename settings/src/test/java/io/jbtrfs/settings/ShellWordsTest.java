package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellWordsTest {
    @Test
    void quotesAndBackslashesWorkAsInAShell() throws IOException {
        assertThat(ShellWords.split("  ssh\t-p 22 ")).containsExactly("ssh", "-p", "22");
        assertThat(ShellWords.split("a\\ b 'c d'e \"f'g\" ''")).containsExactly("a b", "c de", "f'g", "");
        assertThat(ShellWords.split("'a\\b' \"a\\b\" \"a\\\"b\" a\\b")).containsExactly("a\\b", "a\\b", "a\"b", "ab");
        assertThat(ShellWords.split("$HOME ~ *")).containsExactly("$HOME", "~", "*");
        assertThat(ShellWords.split(" ")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a 'b", "a \"b'", "a\\"})
    void anOpenQuoteOrEscapeIsRefused(String command) {
        assertThatThrownBy(() -> ShellWords.split(command)).isInstanceOf(BadSettingException.class);
    }
}
