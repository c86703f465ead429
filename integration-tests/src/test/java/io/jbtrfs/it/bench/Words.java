package io.jbtrfs.it.bench;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Text that compresses about as well as prose does. */
final class Words {
    private static final int POOL_SIZE = 8 << 20;
    private static final int VOCABULARY = 4000;

    private final SplittableRandom random;
    private final byte[] pool = new byte[POOL_SIZE];

    Words(SplittableRandom random) {
        this.random = random;
        byte[][] words = new byte[VOCABULARY][];
        for (int i = 0; i < VOCABULARY; i++) {
            words[i] = new byte[random.nextInt(3, 11)];
            for (int at = 1; at < words[i].length; at++) {
                words[i][at] = (byte) ('a' + random.nextInt(16));
            }
            words[i][0] = ' ';
        }
        for (int at = 0; at < POOL_SIZE; ) {
            // Zipf's law: a word's frequency is inverse to its rank.
            byte[] word = words[(int) Math.pow(VOCABULARY, random.nextDouble()) - 1];
            System.arraycopy(word, 0, pool, at, Math.min(word.length, POOL_SIZE - at));
            at += word.length;
        }
    }

    byte[] next(int size) {
        int start = random.nextInt(POOL_SIZE - size);
        return Arrays.copyOfRange(pool, start, start + size);
    }
}
