package io.jbtrfs.transport.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class WireFailuresTest {
    private static final FailureText.Reader HAS_EVERY_OPTION = new FailureText.Reader() {
        @Override
        public Optional<String> spell(String option) {
            return Optional.of("--" + option);
        }
    };

    @Test
    void onlyAdviceAboutTheClientsOwnOptionsReachesIt() {
        Wire.Failure sent = WireFailures.toWire(new AdvisedException(
                        "no room",
                        new NoSpaceException("full"),
                        new Advice.Always("make room"),
                        new Advice.WithOption("lock-timeout", "raise %s"),
                        new Advice.WithOption("skip-xattr", "give %s")))
                .getFailure();
        assertThat(sent.getMessage()).as("what a released client prints").isEqualTo("no room; make room");

        IOException heard = WireFailures.fromWire(sent, "nas");
        assertThat(FailureText.of(heard, HAS_EVERY_OPTION))
                .isEqualTo("nas says: no room; make room, or give --skip-xattr");
        assertThat(Causes.isNoSpace(heard)).isTrue();
    }
}
