package io.jbtrfs.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            90s                               | PT90S
            1sec 2second 3 seconds            | PT6S
            10min                             | PT10M
            1minute 2 minutes                 | PT3M
            ' 36 H '                          | PT36H
            1hour 2 hours                     | PT3H
            1h30min                           | PT1H30M
            1d 1day 1days                     | P3D
            1w 2d                             | P9D
            1week 2weeks 0s                   | P21D
            9999999w                          | P69999993D
            """)
    void itTakesTheUnitsOfTheClock(String text, Duration expected) throws IOException {
        assertThat(Durations.parse(text, false)).isEqualTo(expected);
        assertThat(Durations.parse(text, true)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            48 hourly                         | P2D
            14 daily, 1 weekly,               | P21D
            1month 1months 1monthly           | P90D
            1y 1year 1years 1yearly           | P1460D
            100000000h                        | PT100000000H
            """)
    void itTakesTheSpellingsOfAPolicy(String text, Duration expected) throws IOException {
        assertThat(Durations.parse(text, false)).isEqualTo(expected);
    }

    @Test
    void aBareMIsMinutesOnlyWhereMonthsMakeNoSense() throws IOException {
        assertThat(Durations.parse("5m", true)).isEqualTo(Duration.ofMinutes(5));
        assertThatThrownBy(() -> Durations.parse("1d 5M", false)).hasMessageContaining("minutes or months");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " ",
                "36",
                "h",
                "0s",
                "-1h",
                "1.5h",
                "1x",
                "1h junk",
                ",1h",
                "*d",
                "*s",
                "10000000w",
                "999999999y",
                "1000000000s"
            })
    void itRefusesTheRest(String text) {
        assertThatThrownBy(() -> Durations.parse(text, true))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("is not a length of time");
    }

    @ParameterizedTest
    @CsvSource({"PT119S,119s", "PT2M,2min", "PT119M59S,119min", "PT2H,2h", "PT71H59M,71h", "P3D,3d"})
    void itRoundsDownToOneUnit(Duration duration, String text) {
        assertThat(Durations.format(duration)).isEqualTo(text);
    }
}
