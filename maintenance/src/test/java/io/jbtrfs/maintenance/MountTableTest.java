package io.jbtrfs.maintenance;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import org.junit.jupiter.api.Test;

class MountTableTest {
    @Test
    void onlyMountsOfBtrfsWithALiveRootAreListed() {
        String table = """
                20 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw
                21 20 0:40 / /pool rw - btrfs /dev/sdb rw,subvol=/
                22 20 0:40 /home/ann /mnt/ann rw shared:2 master:1 - btrfs /dev/sdb rw
                23 20 0:40 /old//deleted /mnt/old rw - btrfs /dev/sdb rw
                24 20 0:41 / /mnt/btrfs rw - tmpfs btrfs rw
                """;

        assertThat(MountTable.parse(table))
                .containsExactly(
                        new MountTable.Line(HostPath.of("/dev/sdb"), HostPath.of("/pool"), Bytes.EMPTY),
                        new MountTable.Line(HostPath.of("/dev/sdb"), HostPath.of("/mnt/ann"), Bytes.of("home/ann")));
    }

    @Test
    void escapesAreUndoneOnceAndOtherBytesKept() {
        MountTable.Line line = MountTable.parse("21 20 0:40 /café /a\\040b\\134040$1 rw - btrfs /dev/c\\011d rw")
                .getFirst();

        assertThat(line.point()).isEqualTo(HostPath.of("/a b\\040$1"));
        assertThat(line.source()).isEqualTo(HostPath.of("/dev/c\td"));
        assertThat(line.root().toArray()).isEqualTo(new byte[] {'c', 'a', 'f', (byte) 0xE9});
    }
}
