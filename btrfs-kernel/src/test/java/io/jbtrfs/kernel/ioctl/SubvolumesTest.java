package io.jbtrfs.kernel.ioctl;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class SubvolumesTest {
    private static final HostPath LOCATION = HostPath.of("/pool/link");
    private static final UUID OWN = new UUID(1, 2);
    private static final UUID PARENT = new UUID(3, 4);
    private static final UUID RECEIVED = new UUID(5, 6);

    /** The fields are written one after another, in the order of the kernel's structure. */
    @Test
    void aReplicaIsReadFieldByField() throws IOException {
        ByteBuffer info = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
        info.putLong(300).put(Arrays.copyOf(Bytes.of("home").toArray(), 256));
        info.putLong(5).putLong(256).putLong(40).putLong(1);
        info.put(Uuids.toBytes(OWN)).put(Uuids.toBytes(PARENT)).put(Uuids.toBytes(RECEIVED));
        info.putLong(31).putLong(32).putLong(33).putLong(34);
        for (int time = 1; time <= 4; time++) {
            info.putLong(1000L + time).putLong(time);
        }

        assertThat(Subvolumes.subvolumeIn(info, LOCATION))
                .isEqualTo(new Subvolume(
                        LOCATION,
                        Name.of("home"),
                        300,
                        OWN,
                        PARENT,
                        true,
                        40,
                        31,
                        32,
                        new Timestamp(1002, 2),
                        new Subvolume.Receipt(RECEIVED, 33, 34, new Timestamp(1004, 4))));
    }

    @Test
    void theTopLevelHasNeitherNameNorParentNorReceipt() throws IOException {
        Subvolume top = Subvolumes.subvolumeIn(Ioctl.argument().putLong(0, 5), LOCATION);

        assertThat(top.name()).hasToString("ROOT");
        assertThat(top.parentUuid()).isNull();
        assertThat(top.receipt()).isNull();
        assertThat(top.readOnly()).isFalse();
    }

    @Test
    void aLookedUpPathLosesItsLastSlash() throws IOException {
        assertThat(Ioctl.directoryPath(Ioctl.argument().put(16, Bytes.of("a/b/").toArray()), 16))
                .hasToString("a/b");
        assertThat(Ioctl.directoryPath(Ioctl.argument(), 16)).isEqualTo(BytePath.TOP);
    }
}
