package io.jbtrfs.image.disk;

import io.jbtrfs.model.DamagedException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;

/** The chunks of a filesystem, by address. Immutable. */
public final class ChunkMap {
    private final List<Chunk> chunks;
    private final long[] starts;

    public ChunkMap(Collection<Chunk> unsorted) throws DamagedException {
        TreeMap<Long, Chunk> sorted = new TreeMap<>();
        for (Chunk chunk : unsorted) {
            sorted.put(chunk.start(), chunk);
        }
        chunks = List.copyOf(sorted.values());
        starts = new long[chunks.size()];
        for (int i = 0; i < starts.length; i++) {
            starts[i] = chunks.get(i).start();
            if (i > 0 && starts[i] < chunks.get(i - 1).end()) {
                throw new DamagedException("the chunks at " + starts[i - 1] + " and " + starts[i] + " overlap");
            }
        }
    }

    /** In ascending order. */
    public List<Chunk> all() {
        return chunks;
    }

    public Chunk containing(long address) throws DamagedException {
        int found = Arrays.binarySearch(starts, address);
        int index = found >= 0 ? found : -found - 2;
        if (index < 0 || address >= chunks.get(index).end()) {
            throw new DamagedException("no chunk holds the address " + Long.toUnsignedString(address));
        }
        return chunks.get(index);
    }
}
