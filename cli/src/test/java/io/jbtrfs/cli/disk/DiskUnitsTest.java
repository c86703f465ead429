package io.jbtrfs.cli.disk;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class DiskUnitsTest {
    private static DiskUnits parse(String options) {
        return CommandLine.populateCommand(
                new DiskUnits.WithLetters(), options.isEmpty() ? new String[0] : options.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource({
        "'', 0, 0.00B", "'', 1023, 1023.00B", "'', 1024, 1.00KiB", "'', 1048575, 1024.00KiB", "'', -1, 16.00EiB",
        "--raw, -1, 18446744073709551615", "--si, 1500, 1.50kB", "-H, 2500000, 2.50MB", "-k, 1048576, 1024.00KiB",
                "--si -g, 5000000, 0.00GB",
        "-b -m, 1048576, 1.00MiB", "-m -b, 1048576, 1048576", "--si --human-readable, 2048, 2.00KiB"
    })
    void theLastOptionDecidesHowASizeIsShown(String options, long bytes, String shown) {
        assertThat(parse(options).size(bytes)).isEqualTo(shown);
    }

    @Test
    void aRateHeedsOnlyRaw() {
        assertThat(parse("--si -g").rate(2048)).isEqualTo("2.00KiB/s");
        assertThat(parse("--raw").rate(2048)).isEqualTo("2048/s");
    }
}
