package io.jbtrfs.replication.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTextTest {
    @ParameterizedTest
    @ValueSource(strings = {"48h 14d *y", " 48H\t14D  *Y ", "48h14d*y", "* y, 14 d, 48 h", "48 hours\u00a014 daily *y"})
    void caseAndSpacingDoNotMatter(String text) {
        assertThat(Tiers.parse(text)).hasToString("48h 14d *y");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "14", "d", "14x", "-1d", "1.5d", "1 4d", "30min", "14d junk", "99999999999999999999d"})
    void anythingElseIsRefused(String text) {
        assertThatThrownBy(() -> Tiers.parse(text)).hasMessageContaining("is not a policy");
    }

    @Test
    void aTierMayAppearOnce() {
        assertThatThrownBy(() -> Tiers.parse("1d 2D")).hasMessageContaining("gives 'd' twice");
    }

    @Test
    void readsMinimums() {
        assertThat(Minimum.parse(" Latest ")).isEqualTo(Minimum.Fixed.LATEST);
        assertThat(Minimum.parse("2 D")).isEqualTo(new Minimum.Within(2, Period.DAY));
        assertThatThrownBy(() -> Minimum.parse("2d 3w")).hasMessageContaining("is not a minimum");
    }
}
