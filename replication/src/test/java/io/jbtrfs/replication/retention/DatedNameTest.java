package io.jbtrfs.replication.retention;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatedNameTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
    private static final ZonedDateTime NOW = ZonedDateTime.of(2026, 7, 4, 3, 5, 9, 0, BERLIN);

    @ParameterizedTest
    @CsvSource({
        "home.20260704, home, 2026-07-03T22:00:00Z, 0",
        "a.b.20260104T0305_12, a.b, 2026-01-04T02:05:00Z, 12",
        "@.20260704T030509-0330, @, 2026-07-04T06:35:09Z, 0",
        "x.20260704T030509Z_1, x, 2026-07-04T03:05:09Z, 1"
    })
    void readsEachFormat(String name, String series, Instant time, long counter) {
        DatedName dated = DatedName.parse(Name.of(name), BERLIN).orElseThrow();
        assertThat(List.of(dated.series(), dated.time(), dated.counter()))
                .containsExactly(Bytes.of(series), time, counter);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "home",
                "20260704",
                ".20260704",
                "home.20260231",
                "home.20260704T2400",
                "home.20260704T030509",
                "home.20260704.partial",
                "home.20260704_",
                "home.20260704\n",
                "home-20260704",
                "home.٢٠٢٦٠٧٠٤"
            })
    void otherNamesAreNotOurs(String name) {
        assertThat(DatedName.parse(Name.of(name), BERLIN)).isEmpty();
    }

    @Test
    void writesEachFormat() {
        assertThat(next(StampFormat.SHORT)).isEqualTo("home.20260704");
        assertThat(next(StampFormat.LONG)).isEqualTo("home.20260704T0305");
        assertThat(next(StampFormat.LONG_ISO)).isEqualTo("home.20260704T030509+0200");
    }

    @Test
    void countsOnFromTheHighestClash() {
        assertThat(next(StampFormat.SHORT, "home.20260704")).isEqualTo("home.20260704_1");
        assertThat(next(StampFormat.SHORT, "home.20260704_10", "home.20260704_9"))
                .isEqualTo("home.20260704_11");
        assertThat(next(StampFormat.SHORT, "home.20260704T0000", "root.20260704", "home.20260704_1.20260704"))
                .isEqualTo("home.20260704");
    }

    private static String next(StampFormat format, String... taken) {
        return DatedName.next(
                        Bytes.of("home"),
                        format,
                        NOW,
                        Stream.of(taken).map(Name::of).toList())
                .toString();
    }
}
