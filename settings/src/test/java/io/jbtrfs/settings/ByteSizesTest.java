package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ByteSizesTest {
    @ParameterizedTest
    @CsvSource({
        "0,0",
        "4096,4096",
        "1k,1024",
        "10M,10485760",
        "1.5 GiB,1610612736",
        "10 mb/s,10485760",
        "7E,8070450532247928832",
        "9223372036854775807,9223372036854775807"
    })
    void everyUnitIsAPowerOf1024(String text, long bytes) throws IOException {
        assertThat(ByteSizes.parse(text)).isEqualTo(bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "M", "-1", "1X", "1,5G", "0.5", "8E", "9223372036854775808"})
    void whatIsMalformedOrOutOfRangeIsRefused(String text) {
        assertThatThrownBy(() -> ByteSizes.parse(text)).isInstanceOf(BadSettingException.class);
    }

    @ParameterizedTest
    @CsvSource({"1023,1023 B", "1024,1.0 KiB", "1048575,1.0 MiB", "1610612736,1.5 GiB", "9223372036854775807,8.0 EiB"})
    void aSizeIsShownInTheLargestUnit(long bytes, String text) {
        assertThat(ByteSizes.format(bytes)).isEqualTo(text);
    }
}
