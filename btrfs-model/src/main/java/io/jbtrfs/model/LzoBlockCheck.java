package io.jbtrfs.model;

/**
 * Walks the instructions of one LZO1X block without copying anything. The decompressor works on unchecked memory, so it
 * only gets blocks whose every literal and match is known to lie within bounds, and that end where the kernel requires.
 */
final class LzoBlockCheck {
    /** From this many literals on, a run changes the meaning of the next instruction in the same way. */
    private static final int LONG_RUN = 4;

    private final byte[] in;
    private final int start;
    private final int end;
    private int at;
    private int produced;
    private int lastLiterals;

    LzoBlockCheck(byte[] in, int start, int length) {
        this.in = in;
        this.start = start;
        this.end = start + length;
        this.at = start;
    }

    int plainSize(int limit) throws DamagedException {
        if (at < end && LittleEndian.u8(in, at) > 17) {
            literals(next() - 17);
        }
        while (step()) {
            if (produced > limit) {
                break;
            }
        }
        if (produced > limit) {
            throw damaged("holds more than a sector");
        }
        if (at != end) {
            throw damaged("goes on after its end mark");
        }
        return produced;
    }

    /** Follows one instruction, and returns false if that was the end mark. */
    private boolean step() throws DamagedException {
        int code = next();
        if (code >= 64) {
            match((code >> 5) + 1, 1 + (code >> 2 & 7) + (next() << 3), code);
        } else if (code >= 32) {
            int length = 2 + count(code, 31);
            int word = next() | next() << 8;
            match(length, 1 + (word >> 2), word);
        } else if (code >= 16) {
            int length = 2 + count(code, 7);
            int word = next() | next() << 8;
            int beyond16k = ((code & 8) << 11) + (word >> 2);
            if (beyond16k == 0) {
                if (length != 3) {
                    throw damaged("has a wrong end mark");
                }
                return false;
            }
            match(length, 16_384 + beyond16k, word);
        } else if (lastLiterals == 0) {
            literals(3 + count(code, 15));
        } else if (lastLiterals < LONG_RUN) {
            match(2, 1 + (code >> 2) + (next() << 2), code);
        } else {
            match(3, 2049 + (code >> 2) + (next() << 2), code);
        }
        return true;
    }

    /** The lowest two bits of {@code trailer} count the literals that follow the match. */
    private void match(int length, int distance, int trailer) throws DamagedException {
        if (distance > produced) {
            throw damaged("refers to bytes before its start");
        }
        produced += length;
        literals(trailer & 3);
    }

    private void literals(int count) throws DamagedException {
        if (count > end - at) {
            throw damaged("breaks off");
        }
        at += count;
        produced += count;
        lastLiterals = count;
    }

    /** A count is in the instruction's low bits or, if those are zero, in the bytes that follow. */
    private int count(int code, int mask) throws DamagedException {
        if ((code & mask) != 0) {
            return code & mask;
        }
        int count = mask;
        int last = next();
        while (last == 0) {
            count += 255;
            last = next();
        }
        return count + last;
    }

    private int next() throws DamagedException {
        if (at == end) {
            throw damaged("breaks off");
        }
        return LittleEndian.u8(in, at++);
    }

    private DamagedException damaged(String fault) {
        return new DamagedException("the LZO block at byte " + start + " " + fault);
    }
}
