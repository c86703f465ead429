package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put16;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u16;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Uuids;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** A range of logical addresses, and where on the devices it lies. */
public record Chunk(long start, long length, long flags, int subStripes, List<Stripe> stripes) {
    public static final long DATA = 1;
    public static final long SYSTEM = 1 << 1;
    public static final long METADATA = 1 << 2;
    public static final long DUP = 1 << 5;
    public static final int STRIPE_LENGTH = 65_536;

    private static final long KINDS = DATA | SYSTEM | METADATA;
    private static final long RAID0 = 1 << 3;
    private static final long RAID1 = 1 << 4;
    private static final long RAID10 = 1 << 6;
    private static final long RAID5 = 1 << 7;
    private static final long RAID6 = 1 << 8;
    private static final long RAID1C3 = 1 << 9;
    private static final long RAID1C4 = 1 << 10;
    private static final long STRIPED = RAID0 | RAID10 | RAID5 | RAID6;
    private static final long MIRRORED = DUP | RAID1 | RAID1C3 | RAID1C4;

    private static final int HEADER = 48;
    private static final int STRIPE_SIZE = 32;
    private static final long LIMIT = 1L << 61;

    /** The part of a chunk that one device holds. */
    public record Stripe(long deviceId, long offset, UUID deviceUuid) {}

    /** Where a logical address lies, and how many bytes follow it there. */
    public record DeviceRange(long deviceId, long offset, long length) {}

    public static Chunk read(long start, byte[] bytes, int at, int size) throws DamagedException {
        int count = size < HEADER ? 0 : u16(bytes, at + 44);
        if (count == 0 || size < HEADER + count * STRIPE_SIZE) {
            throw new DamagedException("the chunk at " + Long.toUnsignedString(start) + " is cut short");
        }
        boolean sane = isSane(start) && isSane(i64(bytes, at)) && i64(bytes, at + 16) == STRIPE_LENGTH;
        List<Stripe> stripes = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            int stripe = at + HEADER + i * STRIPE_SIZE;
            sane &= isSane(i64(bytes, stripe + 8));
            stripes.add(new Stripe(i64(bytes, stripe), i64(bytes, stripe + 8), Uuids.read(bytes, stripe + 16)));
        }
        Chunk chunk = new Chunk(start, i64(bytes, at), i64(bytes, at + 24), u16(bytes, at + 46), List.copyOf(stripes));
        if (!sane || chunk.length == 0 || !chunk.holds(KINDS) || !chunk.suitsProfile()) {
            throw new DamagedException("the chunk at " + Long.toUnsignedString(start) + " has an impossible layout");
        }
        return chunk;
    }

    private static boolean isSane(long position) {
        return position >= 0 && position < LIMIT && position % 4096 == 0;
    }

    private boolean suitsProfile() {
        long profile = profile();
        int count = stripes.size();
        if (profile == RAID10) {
            return subStripes == 2 && count % 2 == 0;
        }
        if (profile == RAID0 || profile == RAID5 || profile == RAID6) {
            return dataStripes() > 0;
        }
        int expected = profile == 0 ? 1 : profile == DUP || profile == RAID1 ? 2 : profile == RAID1C3 ? 3 : 0;
        return count == (profile == RAID1C4 ? 4 : expected);
    }

    public long end() {
        return start + length;
    }

    public boolean holds(long kind) {
        return (flags & kind) != 0;
    }

    /** The RAID bit, or 0 for SINGLE. */
    public long profile() {
        return flags & ~KINDS;
    }

    /** How many plain copies there are of each byte. Parity does not count. */
    public int copies() {
        return holds(MIRRORED) ? stripes.size() : holds(RAID10) ? subStripes : 1;
    }

    /** How many stripes of a row hold different data. */
    public int dataStripes() {
        return (stripes.size() - (holds(RAID5) ? 1 : holds(RAID6) ? 2 : 0)) / copies();
    }

    public DeviceRange locate(long address, int copy) {
        long offset = address - start;
        if (!holds(STRIPED)) {
            Stripe stripe = stripes.get(copy);
            return new DeviceRange(stripe.deviceId, stripe.offset + offset, length - offset);
        }
        long row = offset / STRIPE_LENGTH / dataStripes();
        long column = offset / STRIPE_LENGTH % dataStripes();
        long index = holds(RAID5 | RAID6) ? (row + column) % stripes.size() : column * copies() + copy;
        Stripe stripe = stripes.get((int) index);
        long within = offset % STRIPE_LENGTH;
        return new DeviceRange(
                stripe.deviceId,
                stripe.offset + row * STRIPE_LENGTH + within,
                Math.min(STRIPE_LENGTH - within, length - offset));
    }

    /** A range of its addresses as a chunk of its own, in the same place. Not for one that is striped. */
    public Chunk part(long from, long to) {
        List<Stripe> moved = new ArrayList<>();
        for (Stripe stripe : stripes) {
            moved.add(new Stripe(stripe.deviceId, stripe.offset + from - start, stripe.deviceUuid));
        }
        return new Chunk(from, to - from, flags, subStripes, moved);
    }

    public int itemSize() {
        return HEADER + stripes.size() * STRIPE_SIZE;
    }

    public byte[] encode(int sectorSize) {
        byte[] item = new byte[itemSize()];
        put64(item, 0, length);
        put64(item, 8, TreeId.EXTENT);
        put64(item, 16, STRIPE_LENGTH);
        put64(item, 24, flags);
        put32(item, 32, STRIPE_LENGTH);
        put32(item, 36, STRIPE_LENGTH);
        put32(item, 40, sectorSize);
        put16(item, 44, stripes.size());
        put16(item, 46, subStripes);
        int at = HEADER;
        for (Stripe stripe : stripes) {
            put64(item, at, stripe.deviceId);
            put64(item, at + 8, stripe.offset);
            Uuids.write(item, at + 16, stripe.deviceUuid);
            at += STRIPE_SIZE;
        }
        return item;
    }

    /** The body of each stripe's DEVICE_EXTENT item, for a chunk that is not striped. */
    public byte[] deviceExtent(UUID chunkTreeUuid) {
        byte[] item = new byte[48];
        put64(item, 0, TreeId.CHUNK);
        put64(item, 8, TreeId.CHUNK_ITEMS);
        put64(item, 16, start);
        put64(item, 24, length);
        Uuids.write(item, 32, chunkTreeUuid);
        return item;
    }

    public byte[] blockGroupItem(long used) {
        byte[] item = new byte[24];
        put64(item, 0, used);
        put64(item, 8, TreeId.CHUNK_ITEMS);
        put64(item, 16, flags);
        return item;
    }
}
