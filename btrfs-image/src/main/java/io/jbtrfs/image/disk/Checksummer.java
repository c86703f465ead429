package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;

import io.jbtrfs.model.Digests;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.zip.CRC32C;
import net.jpountz.xxhash.XXHash64;
import net.jpountz.xxhash.XXHashFactory;
import org.bouncycastle.crypto.digests.Blake2bDigest;

/** Computes checksums of one type. Each algorithm has a class of its own, so that only its library is loaded. */
public abstract class Checksummer {
    /** Superblocks and tree blocks start with a field of this size, which covers all that follows it. */
    private static final int FIELD = 32;

    private Checksummer() {}

    /** Consumes the buffer. */
    abstract void digest(ByteBuffer data, byte[] out, int at);

    /** Stores the checksum of a part of a buffer, whose position and limit stay as they are. */
    public final void sum(ByteBuffer data, int index, int length, byte[] out, int at) {
        int position = data.position();
        int limit = data.limit();
        digest(data.limit(index + length).position(index), out, at);
        data.limit(limit).position(position);
    }

    /** Fills in a superblock's or tree block's own checksum. */
    public final void seal(byte[] block) {
        Arrays.fill(block, 0, FIELD, (byte) 0);
        digest(ByteBuffer.wrap(block, FIELD, block.length - FIELD), block, 0);
    }

    final boolean isSealed(byte[] block, int size) {
        byte[] sum = new byte[size];
        digest(ByteBuffer.wrap(block, FIELD, block.length - FIELD), sum, 0);
        return Arrays.equals(sum, 0, size, block, 0, size);
    }

    static final class Castagnoli extends Checksummer {
        private final CRC32C crc = new CRC32C();

        static Checksummer create() {
            return new Castagnoli();
        }

        @Override
        void digest(ByteBuffer data, byte[] out, int at) {
            crc.reset();
            crc.update(data);
            put32(out, at, (int) crc.getValue());
        }
    }

    static final class XxHash extends Checksummer {
        // The other instances use Unsafe, about which the JVM warns.
        private final XXHash64 hash = XXHashFactory.safeInstance().hash64();

        static Checksummer create() {
            return new XxHash();
        }

        @Override
        void digest(ByteBuffer data, byte[] out, int at) {
            put64(out, at, hash.hash(data, 0));
        }
    }

    static final class Sha256 extends Checksummer {
        private final MessageDigest digest;

        private Sha256(MessageDigest digest) {
            this.digest = digest;
        }

        static Checksummer create() {
            return new Sha256(Digests.sha256());
        }

        @Override
        void digest(ByteBuffer data, byte[] out, int at) {
            digest.update(data);
            System.arraycopy(digest.digest(), 0, out, at, FIELD);
        }
    }

    static final class Blake2 extends Checksummer {
        private final Blake2bDigest digest = new Blake2bDigest(FIELD * Byte.SIZE);
        private final byte[] piece = new byte[4096];

        static Checksummer create() {
            return new Blake2();
        }

        @Override
        void digest(ByteBuffer data, byte[] out, int at) {
            while (data.hasRemaining()) {
                int length = Math.min(piece.length, data.remaining());
                data.get(piece, 0, length);
                digest.update(piece, 0, length);
            }
            digest.doFinal(out, at);
        }
    }
}
