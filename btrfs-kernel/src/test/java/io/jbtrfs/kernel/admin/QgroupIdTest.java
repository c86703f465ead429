package io.jbtrfs.kernel.admin;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QgroupIdTest {
    @ParameterizedTest
    @CsvSource({"256,0/256,256", "1/100,1/100,281474976710756", "65535/281474976710655,65535/281474976710655,-1"})
    void theLevelIsInTheTopSixteenBits(String text, String shown, long packed) {
        assertThat(QgroupId.parse(text)).contains(new QgroupId(packed));
        assertThat(new QgroupId(packed)).hasToString(shown);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "1/", "/1", "-1", "1/2/3", "home", "65536/1", "0/281474976710656"})
    void otherTextIsNoId(String text) {
        assertThat(QgroupId.parse(text)).isEmpty();
    }

    @Test
    void theHighestLevelsSortLast() {
        assertThat(new QgroupId(-1)).isGreaterThan(new QgroupId(256));
    }
}
