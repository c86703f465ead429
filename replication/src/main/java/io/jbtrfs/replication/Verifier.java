package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.DigestFacet;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.endpoint.facet.TreeDigest;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Compares snapshots by digest. Each side hashes its own; paths travel only for the buckets that differ. */
public record Verifier(Endpoint source, Endpoint target, DigestScope scope) {
    public static final int MAX_LISTED = 100_000;
    private static final long PATHS_PER_ROUND = 200_000;

    boolean isSame(Pair pair) throws IOException {
        List<TreeDigest> trees = trees(pair);
        return trees.getFirst().equals(trees.getLast());
    }

    private List<TreeDigest> trees(Pair pair) throws IOException {
        return onBothSides(pair, (side, path) -> side.digest(path, scope));
    }

    public Comparison compare(Pair pair) throws IOException {
        Permissions.require(source, source.access().mayRead(), "digest snapshots");
        Permissions.require(target, target.access().mayRead(), "digest snapshots");
        List<TreeDigest> trees = trees(pair);
        List<Difference> listed = new ArrayList<>();
        long count = 0;
        for (Set<Integer> buckets : rounds(trees.getFirst(), trees.getLast())) {
            List<List<PathDigest>> paths = onBothSides(pair, (side, path) -> side.digestPaths(path, scope, buckets));
            List<Difference> found = differences(paths.getFirst(), paths.getLast());
            if (found.isEmpty()) {
                throw new IOException(
                        "'" + pair.source().path() + "' or its replica gave two different digests in a row;"
                                + " check the disks and the memory of both machines");
            }
            count += found.size();
            listed.addAll(found.subList(0, Math.min(found.size(), MAX_LISTED - listed.size())));
        }
        listed.sort(Comparator.comparing(Difference::path));
        return new Comparison(pair, trees.getFirst().paths(), count, listed);
    }

    /** The buckets that differ, in groups whose paths fit in memory. */
    private static List<Set<Integer>> rounds(TreeDigest one, TreeDigest other) {
        List<Set<Integer>> rounds = new ArrayList<>();
        long paths = 0;
        for (int i = 0; i < TreeDigest.BUCKETS; i++) {
            TreeDigest.Bucket a = one.buckets().get(i);
            TreeDigest.Bucket b = other.buckets().get(i);
            if (!a.equals(b)) {
                if (rounds.isEmpty() || paths >= PATHS_PER_ROUND) {
                    rounds.add(new TreeSet<>());
                    paths = 0;
                }
                rounds.getLast().add(i);
                paths += a.paths() + b.paths();
            }
        }
        return rounds;
    }

    private static List<Difference> differences(List<PathDigest> originals, List<PathDigest> copies) {
        Map<BytePath, PathDigest> unmatched = new HashMap<>();
        copies.forEach(copy -> unmatched.put(copy.path(), copy));
        List<Difference> found = new ArrayList<>();
        for (PathDigest original : originals) {
            PathDigest copy = unmatched.remove(original.path());
            if (copy == null) {
                found.add(new Difference(original.path(), Difference.Kind.MISSING, List.of()));
            } else if (!copy.equals(original)) {
                found.add(new Difference(original.path(), Difference.Kind.CHANGED, original.differencesFrom(copy)));
            }
        }
        unmatched.keySet().forEach(path -> found.add(new Difference(path, Difference.Kind.EXTRA, List.of())));
        return found;
    }

    private static DigestFacet digestsOf(Endpoint side) throws IOException {
        return side.digests()
                .orElseThrow(() -> side.lacks(
                        "its files cannot be compared; give it to 'jbtrfs verify' alone, or compare a restored copy"));
    }

    private interface Question<T> {
        T ask(DigestFacet side, BytePath snapshot) throws IOException;
    }

    /** Both work at once. The source's answer comes first. */
    private <T> List<T> onBothSides(Pair pair, Question<T> question) throws IOException {
        try (ExecutorService helper = Executors.newSingleThreadExecutor()) {
            Future<T> copy = helper.submit(
                    () -> question.ask(digestsOf(target), pair.target().path()));
            T original = question.ask(digestsOf(source), pair.source().path());
            try {
                return List.of(original, Threads.result(copy));
            } catch (IOException e) {
                throw Causes.isDamage(e)
                        ? new UnreadableReplicaException(pair.target().name(), e)
                        : e;
            }
        }
    }
}
