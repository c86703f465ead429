package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizeSettingTest {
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
}
