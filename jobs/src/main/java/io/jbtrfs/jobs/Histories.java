package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.replication.Lineage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Splits a series into the histories of different sources, as when two machines use one name in one directory. */
public final class Histories {
    private Histories() {}

    /**
     * Takes the series in its order of arrival. A family that began after another had ended continues its history, unless
     * that was a chain of replicas with a known origin: a sender that goes on would have built on it.
     */
    public static List<List<ListedSubvolume>> of(List<ListedSubvolume> series, Lineage lineage) {
        Map<UUID, ListedSubvolume> lastOfFamily = new HashMap<>();
        series.forEach(one -> lastOfFamily.put(lineage.family(one), one));
        List<List<ListedSubvolume>> histories = new ArrayList<>();
        Map<UUID, List<ListedSubvolume>> growing = new HashMap<>();
        Deque<List<ListedSubvolume>> ended = new ArrayDeque<>();
        for (ListedSubvolume snapshot : series) {
            UUID family = lineage.family(snapshot);
            if (ended.isEmpty() && !growing.containsKey(family)) {
                histories.add(new ArrayList<>());
                ended.push(histories.getLast());
            }
            List<ListedSubvolume> history = growing.computeIfAbsent(family, _ -> ended.pop());
            history.add(snapshot);
            boolean inChain = snapshot.origin() != null && snapshot.subvolume().parentUuid() != null;
            if (snapshot.equals(lastOfFamily.get(family)) && !inChain) {
                ended.push(history);
            }
        }
        return histories;
    }
}
