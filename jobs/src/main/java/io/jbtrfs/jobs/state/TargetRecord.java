package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.model.Bytes;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a target held when it was last seen. Snapshots are known by their stream UUIDs, which both sides agree on.
 *
 * @param directory tells apart disks that take turns at one location
 * @param shared the newest snapshots of each series that it shares with the source
 * @param needed what unfinished transfers need
 * @param newest for each series, the newest of the job's own replicas that is sound
 * @param away whether the last run failed to reach it
 * @param ownership null in a record from release 0.1.0
 * @param site null if that is unknown
 */
public record TargetRecord(
        Bytes directory,
        Instant seen,
        Set<UUID> shared,
        Set<UUID> needed,
        Map<Bytes, DatedSnapshot> newest,
        long partialTransfers,
        long freeBytes,
        boolean away,
        @Nullable Ownership ownership,
        Defects defects,
        @Nullable Site site) {
    public TargetRecord {
        shared = Set.copyOf(shared);
        needed = Set.copyOf(needed);
        newest = Collections.unmodifiableMap(new TreeMap<>(newest));
    }

    /**
     * What runs have found to be wrong.
     *
     * @param unreadable the snapshots that the source could not deliver
     * @param damaged the replicas that failed a check
     * @param newestIsDamaged whether the newest replica of some series cannot be restored, for that or any other reason
     */
    public record Defects(Set<UUID> unreadable, Set<UUID> damaged, boolean newestIsDamaged) {
        public static final Defects NONE = new Defects(Set.of(), Set.of(), false);

        public Defects {
            unreadable = Set.copyOf(unreadable);
            damaged = Set.copyOf(damaged);
        }
    }

    /**
     * Where the directory was.
     *
     * @param depth below its mount point
     * @param besideSource whether it was on the source's filesystem
     */
    public record Site(long depth, boolean besideSource) {}

    /** All that it shows to be the job's own. */
    public Stream<UUID> own() {
        return Stream.of(shared, needed, ownership == null ? Set.<UUID>of() : ownership.own())
                .flatMap(Set::stream);
    }

    public boolean owns(ListedSubvolume replica) {
        return ownership != null && ownership.owns(replica);
    }

    public TargetRecord needing(Collection<UUID> more) {
        Set<UUID> all = new HashSet<>(needed);
        all.addAll(more);
        return new TargetRecord(
                directory, seen, shared, all, newest, partialTransfers, freeBytes, away, ownership, defects, site);
    }

    TargetRecord needingNothing() {
        return new TargetRecord(
                directory,
                seen,
                Set.of(),
                Set.of(),
                newest,
                partialTransfers,
                freeBytes,
                away,
                ownership,
                defects,
                site);
    }

    public TargetRecord goneAway() {
        return new TargetRecord(
                directory, seen, shared, needed, newest, partialTransfers, freeBytes, true, ownership, defects, site);
    }
}
