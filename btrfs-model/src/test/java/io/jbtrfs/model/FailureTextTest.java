package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class FailureTextTest {
    private final IOException locked = new AdvisedException(
            "it is locked",
            null,
            new Advice.Always("try again later"),
            new Advice.WithOption("lock-timeout", "raise %s"),
            new Advice.InCommand("scrub", "use -r"));

    private static final FailureText.Reader CAN_DO_ALL = new FailureText.Reader() {
        @Override
        public Optional<String> spell(String option) {
            return Optional.of("--" + option);
        }

        @Override
        public boolean isRunning(String command) {
            return true;
        }
    };

    @Test
    void offersOnlyWhatTheReaderCanDo() {
        assertThat(FailureText.of(locked, CAN_DO_ALL))
                .isEqualTo("it is locked; try again later, or raise --lock-timeout, or use -r");
        assertThat(FailureText.of(locked, FailureText.Reader.REMOTE)).isEqualTo("it is locked; try again later");
    }

    @Test
    void adviceStaysLastWhateverWrapsTheFailure() {
        IOException wrapped = new IOException("cannot receive: " + locked.getMessage() + " (twice)", locked);
        assertThat(FailureText.of(new UncheckedIOException(wrapped), FailureText.Reader.REMOTE))
                .isEqualTo("cannot receive: it is locked (twice); try again later");
    }

    @Test
    void aWrapperMayAddAdvice() {
        IOException wrapped = new AdvisedException("it failed", locked, new Advice.Always("mount it"));
        assertThat(FailureText.of(wrapped, FailureText.Reader.REMOTE))
                .isEqualTo("it failed; try again later, or mount it");
    }

    @Test
    void whatWasNotExpectedIsABug() {
        for (Throwable bug : List.of(new IllegalStateException("odd"), new IOException(), new StackOverflowError())) {
            assertThat(FailureText.isBug(bug)).isTrue();
            assertThat(FailureText.of(bug, CAN_DO_ALL)).isEqualTo("internal error: " + bug);
        }
        assertThat(FailureText.isBug(new UncheckedIOException(locked))).isFalse();
    }
}
