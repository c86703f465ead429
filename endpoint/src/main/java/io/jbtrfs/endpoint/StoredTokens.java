package io.jbtrfs.endpoint;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.PartialTransfer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * Binds a checkpoint to what its receiver left out, by a suffix to the sender's token. A sender that is given the token
 * with its suffix cannot read it, so a client that knows nothing of exclusions starts the snapshot again.
 */
public final class StoredTokens {
    private static final Bytes MARK = Bytes.of("excluded");
    private static final int SUFFIX_SIZE = Digests.SHA256_SIZE + MARK.length();

    private StoredTokens() {}

    /** What a receiver stores for a sender's token. Null if there is none, or if it leaves no room for the suffix. */
    public static @Nullable Bytes of(@Nullable Bytes token, Exclusions exclusions) {
        if (token == null || exclusions.isEmpty()) {
            return token;
        }
        return token.length() + SUFFIX_SIZE > PartialTransfer.MAX_TOKEN_SIZE
                ? null
                : token.concat(hash(exclusions)).concat(MARK);
    }

    /** The token as the sender made it. */
    public static Bytes sendersToken(PartialTransfer partial) {
        Bytes stored = partial.token();
        int end = stored.length();
        boolean hasSuffix =
                end >= SUFFIX_SIZE && stored.slice(end - MARK.length(), end).equals(MARK);
        return hasSuffix ? stored.slice(0, end - SUFFIX_SIZE) : stored;
    }

    public static boolean wasBegunWith(PartialTransfer partial, Exclusions exclusions) {
        return partial.token().equals(of(sendersToken(partial), exclusions));
    }

    private static Bytes hash(Exclusions exclusions) {
        MessageDigest sha = Digests.sha256();
        sha.update((byte) (exclusions.noOwner() ? 1 : 0));
        for (String pattern : exclusions.xattrPatterns()) {
            byte[] bytes = Bytes.of(pattern).toArray();
            sha.update(ByteBuffer.allocate(Long.BYTES).putLong(bytes.length).array());
            sha.update(bytes);
        }
        return Bytes.copyOf(sha.digest());
    }
}
