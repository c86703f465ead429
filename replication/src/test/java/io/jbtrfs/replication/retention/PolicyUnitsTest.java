package io.jbtrfs.replication.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyUnitsTest {
    @ParameterizedTest
    @CsvSource({
        "HOUR,h hour hours hourly",
        "DAY,d day days daily",
        "WEEK,w week weeks weekly",
        "MONTH,m month months monthly",
        "YEAR,y year years yearly"
    })
    void everySpellingNamesItsPeriod(Period period, String words) {
        for (String word : words.split(" ", -1)) {
            assertThat(Tiers.parse("999999999" + word).limits()).isEqualTo(Map.of(period, 999_999_999L));
            assertThat(Tiers.parse("* " + word + ",")).hasToString("*" + period.letter());
            assertThat(Minimum.parse("0 " + word)).isEqualTo(new Minimum.Within(0, period));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"90s", "30min", "30 minutes", "*d", ""})
    void aMinimumIsOneAgeInHoursOrLongerUnits(String text) {
        assertThatThrownBy(() -> Minimum.parse(text)).hasMessageContaining("is not a minimum");
    }
}
