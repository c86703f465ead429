package io.jbtrfs.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileTest {
    @ParameterizedTest
    @CsvSource({
        "0x1,Data,single,1,false,false",
        "0x9,Data,RAID0,1,true,false",
        "0x12,System,RAID1,2,false,false",
        "0x24,Metadata,DUP,2,false,false",
        "0x45,Data+Metadata,RAID10,2,true,false",
        "0x81,Data,RAID5,1,true,true",
        "0x101,Data,RAID6,1,true,true",
        "0x204,Metadata,RAID1C3,3,false,false",
        "0x404,Metadata,RAID1C4,4,false,false"
    })
    void theFlagsGiveKindAndProfile(
            long flags, String kind, String label, int copies, boolean striped, boolean parity) {
        Profile profile = Profile.of(flags);

        assertThat(Profile.kindOf(flags)).isEqualTo(kind);
        assertThat(profile.label()).isEqualTo(label);
        assertThat(profile.copies()).isEqualTo(copies);
        assertThat(profile.isStriped()).isEqualTo(striped);
        assertThat(profile.hasParity()).isEqualTo(parity);
    }
}
