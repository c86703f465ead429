package io.jbtrfs.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ResumeTokenTest {
    @Test
    void aTokenSurvivesStorage() {
        ResumeToken.Bound snapshot = new ResumeToken.Bound(new UUID(1, 2), 3);
        ResumeToken token = new ResumeToken(
                4,
                true,
                Bytes.of("0123456789abcdef"),
                snapshot,
                new ResumeToken.Bound(new UUID(5, 6), 7),
                new Timestamp(8, 9),
                10,
                11,
                12,
                13);
        assertThat(ResumeToken.decode(token.encode())).contains(token);
        assertThat(ResumeToken.decode(token.encode().slice(0, 100))).isEmpty();
    }
}
