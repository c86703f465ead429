package io.jbtrfs.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.InodeFlags;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OmissionPolicyTest {
    @Test
    void byDefaultNothingIsLeftOut() {
        OmissionPolicy policy = new OmissionPolicy(ReceiveOptions.DEFAULT);

        assertThat(policy.skipsOwner()).isFalse();
        assertThat(policy.skipsDevice()).isFalse();
        assertThat(policy.skipsXattr(Bytes.of("security.capability"))).isFalse();
        assertThat(policy.counts()).isEqualTo(new Omissions(0, 0, 0, 0));
    }

    @ParameterizedTest
    @CsvSource({
        "user.*,user.a.b,true",
        "user.*,userXa,false",
        "user.?,user.a,true",
        "user.?,user.ab,false",
        "user,user.a,false",
        "*.a*b,user.a.abab,true",
        "*.a*b,user.a.aba,false",
        "user.a**,user.a,true",
        "*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b,aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa,false",
        "[a]+,[a]+,true",
        "[a]+,a,false"
    })
    void onlyStarAndQuestionMarkAreSpecial(String pattern, String name, boolean skipped) {
        OmissionPolicy policy =
                new OmissionPolicy(new ReceiveOptions(false, 1, false, false, new Exclusions(false, List.of(pattern))));

        assertThat(policy.skipsXattr(Bytes.of(name))).isEqualTo(skipped);
        assertThat(policy.counts().xattrs()).isEqualTo(skipped ? 1 : 0);
    }

    @Test
    void flagsThatAreNotRestoredAreStillCleared() {
        long flags = InodeFlags.NODUMP | InodeFlags.IMMUTABLE;
        OmissionPolicy unprivileged =
                new OmissionPolicy(new ReceiveOptions(false, 1, false, true, new Exclusions(true, List.of())));

        assertThat(new OmissionPolicy(ReceiveOptions.DEFAULT).flagMask(flags))
                .isEqualTo(InodeFlags.REPLICATED & ~flags);
        assertThat(unprivileged.flagMask(InodeFlags.NODUMP)).isEqualTo(InodeFlags.REPLICATED);
        assertThat(unprivileged.flagMask(flags)).isEqualTo(InodeFlags.REPLICATED & ~InodeFlags.IMMUTABLE);
        assertThat(unprivileged.counts().privileged()).isOne();
    }
}
