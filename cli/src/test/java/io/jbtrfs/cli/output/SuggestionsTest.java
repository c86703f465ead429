package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuggestionsTest {
    private static final List<String> COMMANDS = List.of("send", "receive", "replicate", "replace", "run", "list");

    @ParameterizedTest
    @CsvSource({"recieve,receive", "SEND,send", "backup,run", "ls,list", "rec,receive", "repli,replicate"})
    void guessesSlipsSynonymsAndBeginnings(String typed, String meant) {
        assertThat(Suggestions.forWord(typed, COMMANDS)).contains(meant);
    }

    @ParameterizedTest
    @ValueSource(strings = {"forget", "rep", "xyzzy"})
    void offersNothingThatIsAbsentAmbiguousOrFar(String typed) {
        assertThat(Suggestions.forWord(typed, COMMANDS)).isEmpty();
    }

    @Test
    void neverOffersOneLetterForAnother() {
        List<String> options = List.of("-p", "-c", "--proto");

        assertThat(Suggestions.forWord("-x", options)).isEmpty();
        assertThat(Suggestions.forWord("-proto", options)).contains("--proto");
    }
}
