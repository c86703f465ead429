package io.jbtrfs.image.files;

import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.put16;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.u16;

import io.jbtrfs.model.Bytes;
import org.jspecify.annotations.Nullable;

/** An access control list in its xattr form. */
final class PosixAcl {
    private static final int VERSION = 2;
    private static final int HEADER = 4;
    private static final int ENTRY = 8;
    private static final int NO_ID = -1;

    private static final int OWNER = 1;
    private static final int NAMED_USER = 2;
    private static final int OWNING_GROUP = 4;
    private static final int NAMED_GROUP = 8;
    private static final int MASK = 16;
    private static final int OTHERS = 32;

    private final byte[] bytes;

    private PosixAcl(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Null for one without entries, which stands for none. */
    static @Nullable PosixAcl parse(Bytes value) throws IllegalChangeException {
        byte[] bytes = value.toArray();
        if (bytes.length == 0) {
            return null;
        }
        require(bytes.length % ENTRY == HEADER && i32(bytes, 0) == VERSION);
        if (bytes.length == HEADER) {
            return null;
        }
        int seen = 0;
        for (int at = HEADER; at < bytes.length; at += ENTRY) {
            int tag = u16(bytes, at);
            boolean named = tag == NAMED_USER || tag == NAMED_GROUP;
            // The tags are single bits that ascend, and only the named ones repeat.
            require(Integer.bitCount(tag) == 1 && tag <= OTHERS && seen < (named ? 2 * tag : tag));
            require(u16(bytes, at + 2) <= 7 && !(named && i32(bytes, at + 4) == NO_ID));
            if (!named) {
                put32(bytes, at + 4, NO_ID);
            }
            seen |= tag;
        }
        int needed = OWNER | OWNING_GROUP | OTHERS | ((seen & (NAMED_USER | NAMED_GROUP)) == 0 ? 0 : MASK);
        require((seen & needed) == needed);
        return new PosixAcl(bytes);
    }

    private static void require(boolean holds) throws IllegalChangeException {
        if (!holds) {
            throw new IllegalChangeException("it is no valid ACL");
        }
    }

    /** Whether a mode says all that it does. */
    boolean isMinimal() {
        return bytes.length == HEADER + 3 * ENTRY;
    }

    /** The lowest nine bits of the mode that goes with it. */
    int mode() {
        return u16(bytes, ownerRights()) << 6 | u16(bytes, groupRights()) << 3 | u16(bytes, othersRights());
    }

    void setMode(int mode) {
        put16(bytes, ownerRights(), mode >> 6 & 7);
        put16(bytes, groupRights(), mode >> 3 & 7);
        put16(bytes, othersRights(), mode & 7);
    }

    Bytes encode() {
        return Bytes.copyOf(bytes);
    }

    private static int ownerRights() {
        return HEADER + 2;
    }

    /** The entry before the last is the mask, or without one, the owning group. */
    private int groupRights() {
        return othersRights() - ENTRY;
    }

    private int othersRights() {
        return bytes.length - ENTRY + 2;
    }
}
