package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.Chunk;
import java.util.stream.Stream;

/** The ways in which a block group can spread its contents over devices. */
public enum Profile {
    SINGLE(0, 1),
    RAID0(1 << 3, 1),
    RAID1(1 << 4, 2),
    DUP(1 << 5, 2),
    RAID10(1 << 6, 2),
    RAID5(1 << 7, 1),
    RAID6(1 << 8, 1),
    RAID1C3(1 << 9, 3),
    RAID1C4(1 << 10, 4);

    private final long bit;
    private final int copies;

    Profile(long bit, int copies) {
        this.bit = bit;
        this.copies = copies;
    }

    /** From a block group's flags. */
    public static Profile of(long flags) {
        return Stream.of(values())
                .filter(profile -> (flags & profile.bit) != 0)
                .findFirst()
                .orElse(SINGLE);
    }

    /** What a block group with these flags holds. */
    public static String kindOf(long flags) {
        if ((flags & Chunk.DATA) != 0) {
            return (flags & Chunk.METADATA) != 0 ? "Data+Metadata" : "Data";
        }
        return (flags & Chunk.SYSTEM) != 0 ? "System" : "Metadata";
    }

    public int copies() {
        return copies;
    }

    public boolean hasParity() {
        return this == RAID5 || this == RAID6;
    }

    public boolean isStriped() {
        return this == RAID0 || this == RAID10 || hasParity();
    }

    public String label() {
        return this == SINGLE ? "single" : name();
    }
}
