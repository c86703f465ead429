package io.jbtrfs.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.HostPath;
import org.junit.jupiter.api.Test;

/** Tests the reading of fstab. */
class FstabTest {
    @Test
    void readsTheMountPointsAsMountDoes() {
        String text = """
                # LABEL=old /media/old btrfs
                  #LABEL=old /media/older btrfs
                /dev/sda2 none swap sw

                \tLABEL=usb\t/media/my\\040disk/ btrfs noauto 0 0
                nas:/export //mnt//a$1\\134b nfs defaults
                lonely
                /not/a/point""";

        assertThat(Fstab.mountPointsIn(text))
                .containsExactly(HostPath.of("/media/my disk"), HostPath.of("/mnt/a$1\\b"));
    }
}
