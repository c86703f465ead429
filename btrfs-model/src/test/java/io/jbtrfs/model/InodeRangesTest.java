package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InodeRangesTest {
    @Property(tries = 300, seed = "1")
    void holdsExactlyWhatWasAdded(@ForAll long seed) {
        Random random = new Random(seed);
        InodeRanges.Builder builder = new InodeRanges.Builder();
        NavigableSet<Long> expected = new TreeSet<>(Set.of(InodeRanges.NONE));
        for (int i = random.nextInt(40); i > 0; i--) {
            long first = 250L + random.nextInt(200);
            long last = first + random.nextInt(12);
            builder.add(first, last);
            for (long inode = Math.max(first, 256); inode <= last; inode++) {
                expected.add(inode);
            }
        }
        InodeRanges ranges = builder.add(-5, -1).build();
        for (long inode = 0; inode < 500; inode++) {
            assertThat(ranges.ceiling(inode)).isEqualTo(expected.ceiling(inode));
        }
    }
}
