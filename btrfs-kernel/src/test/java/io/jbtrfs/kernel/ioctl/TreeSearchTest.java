package io.jbtrfs.kernel.ioctl;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TreeSearchTest {
    private final NavigableMap<Key, byte[]> items = new TreeMap<>();
    private final MemoryTreeSearch cursor = new MemoryTreeSearch(items);

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void anyMovesFindWhatASortedMapFinds(long seed) throws IOException {
        Random random = new Random(seed);
        for (int i = 0; i < 1500; i++) {
            byte[] body = new byte[random.nextInt(100) == 0 ? 65_000 : random.nextInt(60)];
            random.nextBytes(body);
            items.put(keyNear(random.nextInt(200), random), body);
        }
        Key at = null;
        for (int move = 0; move < 3000; move++) {
            boolean found;
            if (at != null && random.nextInt(4) > 0) {
                found = cursor.next();
                at = items.higherKey(at);
            } else {
                Key wanted = keyNear(at == null || random.nextBoolean() ? random.nextInt(200) : at.objectId(), random);
                found = cursor.seek(wanted.objectId(), wanted.type(), wanted.offset());
                at = items.ceilingKey(wanted);
            }
            assertThat(found ? key() : null).as("seed %d, move %d", seed, move).isEqualTo(at);
            if (found) {
                assertThat(Bytes.copyOf(cursor.buffer(), cursor.start(), cursor.size()))
                        .as("seed %d, move %d", seed, move)
                        .isEqualTo(Bytes.copyOf(items.get(at)));
            }
        }
    }

    @Test
    void aScanEndsAtTheHighestKey() throws IOException {
        items.put(new Key(-1, 255, -1), new byte[1]);

        assertThat(cursor.seek(0, 0, 0)).isTrue();
        assertThat(cursor.next()).isFalse();
    }

    @Test
    void aRangeEndsWithItsLastObjectAndType() throws IOException {
        List<Key> inside = List.of(new Key(256, 96, 2), new Key(256, 108, 0), new Key(257, 1, 0));
        inside.forEach(key -> items.put(key, new byte[0]));
        items.put(new Key(256, 1, 0), new byte[0]);
        items.put(new Key(257, 12, 256), new byte[0]);

        List<Key> seen = new ArrayList<>();
        for (boolean more = cursor.seekRange(new Key(256, 96, 0), 257, 1); more; more = cursor.next()) {
            seen.add(key());
        }
        assertThat(seen).isEqualTo(inside);
    }

    @Test
    void aLongScanTakesFewCalls() throws IOException {
        for (int i = 0; i < 10_000; i++) {
            items.put(new Key(i, 1, 0), new byte[8]);
        }
        int seen = 0;
        for (boolean more = cursor.seek(0, 0, 0); more; more = cursor.next()) {
            seen++;
        }

        assertThat(seen).isEqualTo(10_000);
        assertThat(cursor.calls).isLessThan(12);
    }

    private Key key() {
        return new Key(cursor.objectId(), cursor.type(), cursor.offset());
    }

    /** Each part is often at its highest, where going on has to carry into the part before. */
    private static Key keyNear(long object, Random random) {
        return new Key(object + random.nextInt(3) - 2, random.nextInt(-1, 3) & 255, random.nextInt(-1, 3));
    }
}
