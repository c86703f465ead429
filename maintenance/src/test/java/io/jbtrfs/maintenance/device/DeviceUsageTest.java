package io.jbtrfs.maintenance.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.maintenance.Profile;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class DeviceUsageTest {
    private static final long RAID5 = 1 << 7;

    @Test
    void aDeviceIsChargedForEachOfItsStripes() {
        List<Chunk> chunks = List.of(
                chunk(10, Chunk.METADATA | Chunk.DUP, 1, 1),
                chunk(200, Chunk.DATA | RAID5, 1, 2, 3),
                chunk(70, Chunk.DATA | RAID5, 1, 2),
                chunk(30, Chunk.DATA, 1),
                chunk(40, Chunk.DATA, 1),
                chunk(50, Chunk.DATA, 2));

        assertThat(DeviceUsage.allocationsOn(1, chunks))
                .containsExactly(
                        new DeviceUsage.Allocation("Data", Profile.SINGLE, 0, 70),
                        new DeviceUsage.Allocation("Data", Profile.RAID5, 2, 70),
                        new DeviceUsage.Allocation("Data", Profile.RAID5, 3, 100),
                        new DeviceUsage.Allocation("Metadata", Profile.DUP, 0, 20));
    }

    @Test
    void aMissingDeviceHasNoSlack() {
        DeviceInfo device = new DeviceInfo(1, null, 1000, 300);

        assertThat(new DeviceUsage(device, 0, List.of()).slack()).isZero();
        assertThat(new DeviceUsage(device, 1200, List.of()).slack()).isEqualTo(200);
        assertThat(new DeviceUsage(device, 1200, List.of()).unallocated()).isEqualTo(700);
    }

    private static Chunk chunk(long length, long flags, long... devices) {
        return new Chunk(
                0,
                length,
                flags,
                1,
                Arrays.stream(devices)
                        .mapToObj(id -> new Chunk.Stripe(id, 0, new UUID(0, id)))
                        .toList());
    }
}
