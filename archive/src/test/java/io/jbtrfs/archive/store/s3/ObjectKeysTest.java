package io.jbtrfs.archive.store.s3;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ObjectKeysTest {
    @Test
    void leaveOrdinaryNamesAlone() {
        for (String name : List.of("home.20400102T0300+0100", "50% off", "a%20b", "größe 💾")) {
            assertThat(ObjectKeys.encode(Bytes.of(name))).isEqualTo(name);
        }
        assertThat(ObjectKeys.encode(Bytes.of("a\n\udcff%0A"))).isEqualTo("a%0A%FF%250A");
    }

    @Test
    void carryEveryName() throws IOException {
        byte[] alphabet = HexFormat.of().parseHex("25253235304146ff0ac3a9efbfbe245cf09f92be");
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            byte[] bytes = new byte[1 + random.nextInt(8)];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = alphabet[random.nextInt(alphabet.length)];
            }
            Name name = Name.parse(Bytes.copyOf(bytes));
            String key = ObjectKeys.encode(name.bytes());
            assertThat(StandardCharsets.UTF_8.newEncoder().canEncode(key)).isTrue();
            assertThat(ObjectKeys.decode(key)).contains(name);
        }
    }
}
