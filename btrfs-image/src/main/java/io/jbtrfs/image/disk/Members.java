package io.jbtrfs.image.disk;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The devices of one filesystem that are at hand. */
final class Members {
    private record Member(Device device, Superblock superblock) {}

    private final Map<Long, Member> byId = new HashMap<>();
    private final Superblock newest;

    Members(List<Device> devices) throws IOException {
        Superblock best = null;
        for (Device device : devices) {
            Superblock superblock = Superblock.read(device);
            if (best != null && !superblock.fsid().equals(best.fsid())) {
                throw new IOException("'" + device.path() + "' belongs to another filesystem than '"
                        + devices.getFirst().path() + "'");
            }
            Member twin = byId.put(superblock.deviceId(), new Member(device, superblock));
            if (twin != null) {
                throw new IOException("'" + device.path() + "' and '" + twin.device.path() + "' are both device "
                        + superblock.deviceId() + " of their filesystem; give only one of them");
            }
            best = best == null || superblock.generation() > best.generation() ? superblock : best;
        }
        newest = Objects.requireNonNull(best);
    }

    Superblock newestSuperblock() {
        return newest;
    }

    /** A device that missed commits may hold old contents, which only a checksum can tell from the right ones. */
    void read(Chunk chunk, int copy, long address, ByteBuffer into, boolean willBeChecked) throws IOException {
        if (into.remaining() > chunk.end() - address) {
            throw new DamagedException("it reaches past the end of its chunk");
        }
        int limit = into.limit();
        try {
            for (long next = address; into.position() < limit; ) {
                Chunk.DeviceRange place = chunk.locate(next, copy);
                Member member = byId.get(place.deviceId());
                if (member == null) {
                    throw new AdvisedException(
                            "it is on device " + place.deviceId() + ", which is missing",
                            null,
                            new Advice.WithOption("device", "name that with %s"));
                }
                if (!willBeChecked && chunk.copies() > 1 && member.superblock.generation() < newest.generation()) {
                    throw new IOException("'" + member.device.path() + "' is out of date");
                }
                int length = (int) Math.min(limit - into.position(), place.length());
                member.device.read(into.limit(into.position() + length), place.offset());
                next += length;
            }
        } finally {
            into.limit(limit);
        }
    }
}
