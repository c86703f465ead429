package io.jbtrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class RawArgumentsTest {
    @Test
    void takesTheLastArgumentsOfTheKernelsLineByteForByte() {
        Bytes line = Bytes.copyOf("java\0-cp\0a.jar\0Main\0send\0\0caf\351\0".getBytes(StandardCharsets.ISO_8859_1));

        assertThat(RawArguments.recover(new String[] {"send", "", "caf?"}, line))
                .map(Bytes::of)
                .containsExactly(Bytes.of("send"), Bytes.of(""), Bytes.copyOf(new byte[] {'c', 'a', 'f', (byte) 0xE9}));
    }

    @Test
    void keepsTheDecodedArgumentsIfTheLineHasTooFew() {
        assertThat(RawArguments.recover(new String[] {"send", "é"}, Bytes.of("java\0")))
                .containsExactly("send", "é");
    }

    @Test
    void asksTheKernelOnlyIfDecodingMayHaveLostSomething() {
        assertThat(RawArguments.recover(new String[] {"send", "home"})).containsExactly("send", "home");
        // This process was started with other arguments.
        assertThat(RawArguments.recover(new String[] {"caf?"})).hasSize(1).doesNotContain("caf?");
    }
}
