package io.jbtrfs.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Timestamp;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class StoredTokensTest {
    private static final Bytes TOKEN = new ResumeToken(
                    1,
                    true,
                    Bytes.copyOf(new byte[16]),
                    new ResumeToken.Bound(new UUID(1, 2), 3),
                    null,
                    Timestamp.ZERO,
                    0,
                    0,
                    0,
                    5)
            .encode();
    private static final List<Exclusions> CHOICES = List.of(
            Exclusions.NONE,
            new Exclusions(true, List.of()),
            new Exclusions(true, List.of("ab")),
            new Exclusions(false, List.of("ab")),
            new Exclusions(false, List.of("a", "b")));

    private static PartialTransfer begunWith(Exclusions exclusions) {
        return new PartialTransfer(
                Name.of("key"),
                new Identity(Name.of("snap"), new UUID(1, 2), 3, null),
                StoredTokens.of(TOKEN, exclusions));
    }

    @Test
    void aCheckpointFitsOnlyTheExclusionsThatItWasBegunWith() {
        for (Exclusions first : CHOICES) {
            PartialTransfer partial = begunWith(first);
            assertThat(CHOICES)
                    .filteredOn(second -> StoredTokens.wasBegunWith(partial, second))
                    .containsExactly(first);
            assertThat(StoredTokens.sendersToken(partial)).isEqualTo(TOKEN);
            assertThat(ResumeToken.bytesOf(partial)).isEqualTo(5);
            assertThat(ResumeToken.decode(partial.token()).isPresent())
                    .as("whether a released client could resume it")
                    .isEqualTo(first.isEmpty());
        }
        assertThat(StoredTokens.wasBegunWith(
                        begunWith(CHOICES.getLast()), new Exclusions(false, List.of("b", "a", "b"))))
                .isTrue();
    }

    @Test
    void nothingIsStoredThatAListingCouldNotCarry() {
        Bytes longest = Bytes.copyOf(new byte[PartialTransfer.MAX_TOKEN_SIZE]);
        assertThat(StoredTokens.of(longest, Exclusions.NONE)).isEqualTo(longest);
        assertThat(StoredTokens.of(longest, CHOICES.getLast())).isNull();
    }
}
