package io.jbtrfs.model;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The hashes that every JDK has. */
public final class Digests {
    public static final int SHA256_SIZE = 32;

    private Digests() {}

    public static MessageDigest sha256() {
        return start("SHA-256");
    }

    public static MessageDigest start(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has " + algorithm, e);
        }
    }

    public static String finish(MessageDigest digest) {
        return HexFormat.of().formatHex(digest.digest());
    }

    public static String sha256(String text) {
        MessageDigest digest = sha256();
        digest.update(Bytes.of(text).toArray());
        return finish(digest);
    }
}
