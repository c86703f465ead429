package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PathsTest {
    @ParameterizedTest
    @ValueSource(strings = {"/a", "..", "a/..", "a/../b", ".", "./a", "a//b", "a/", "a\0b"})
    void refusesWhatCouldLeadOutside(String path) {
        assertThatThrownBy(() -> BytePath.parse(Bytes.of(path))).isInstanceOf(MalformedPathException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "...", "..a/b..", ".a/a.", "a b/\n"})
    void acceptsEveryOtherName(String path) throws IOException {
        BytePath parsed = BytePath.parse(Bytes.of(path));
        assertThat(parsed.parent().resolve(parsed.name()).bytes()).isEqualTo(Bytes.of(path));
    }

    @Test
    void aNameHasAtMost255Bytes() throws IOException {
        assertThat(Name.parse(Bytes.of("n".repeat(255))).salvaged(0).toString())
                .hasSize(255)
                .endsWith("n.partial");
        assertThatThrownBy(() -> Name.parse(Bytes.of("n".repeat(256)))).hasMessageContaining("limit is 255");
    }

    @Test
    void withinMeansWholeNames() throws IOException {
        BytePath directory = BytePath.parse(Bytes.of("a/b"));
        assertThat(BytePath.parse(Bytes.of("a/b/c")).isWithin(directory)).isTrue();
        assertThat(BytePath.parse(Bytes.of("a/bc")).isWithin(directory)).isFalse();
    }

    @Property(seed = "1")
    void anyBytesSurviveAsText(@ForAll byte[] raw) {
        Bytes bytes = Bytes.copyOf(raw);
        assertThat(Bytes.of(bytes.toLosslessText())).isEqualTo(bytes);
        assertThat(bytes.toString().chars()).noneMatch(Character::isISOControl);
    }

    @Test
    void printsTextAndEscapesTheRest() {
        assertThat(Bytes.of("é\n\033[2J\\").concat(Bytes.copyOf(new byte[] {-1})))
                .hasToString("é\\n\\033[2J\\\\\\377");
    }
}
