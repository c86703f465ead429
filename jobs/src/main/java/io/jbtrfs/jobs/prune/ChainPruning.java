package io.jbtrfs.jobs.prune;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.function.Function;

/** Adjusts verdicts for entries that cannot be restored without their parents, as in an archive. */
final class ChainPruning {
    private ChainPruning() {}

    /** Keeps what the staying snapshots need, those without a verdict too. Children come before their parents. */
    static List<Verdict> respectingChains(Listing listing, List<Verdict> verdicts) {
        Map<Name, StoredForm> forms = new HashMap<>();
        Map<UUID, List<Name>> copies = new HashMap<>();
        for (ListedSubvolume listed : listing.subvolumes()) {
            forms.put(listed.name(), listed.stored());
            copies.computeIfAbsent(listed.streamUuid(), _ -> new ArrayList<>()).add(listed.name());
        }
        if (forms.values().stream().allMatch(form -> form.parentUuid() == null && form.whyKept() == null)) {
            return verdicts;
        }
        Function<Name, List<Name>> parents = name -> Optional.ofNullable(forms.get(name))
                .map(StoredForm::parentUuid)
                .map(copies::get)
                .orElse(List.of());
        Map<Name, Verdict> going = new LinkedHashMap<>();
        Map<Name, Verdict> staying = new LinkedHashMap<>();
        for (Verdict verdict : verdicts) {
            StoredForm form = forms.get(verdict.snapshot().name());
            Verdict own = verdict.orKept(form == null ? null : form.whyKept());
            (own.stays() ? staying : going).put(own.snapshot().name(), own);
        }
        Queue<Name> kept = new ArrayDeque<>(forms.keySet().stream()
                .filter(name -> !going.containsKey(name))
                .sorted()
                .toList());
        for (Name child; (child = kept.poll()) != null; ) {
            for (Name parent : parents.apply(child)) {
                Verdict spared = going.remove(parent);
                if (spared != null) {
                    staying.put(parent, spared.orKept("'" + child + "' needs it"));
                    kept.add(parent);
                }
            }
        }
        List<Verdict> ordered = childrenFirst(going, parents);
        verdicts.stream()
                .map(verdict -> staying.get(verdict.snapshot().name()))
                .filter(Objects::nonNull)
                .forEach(ordered::add);
        return ordered;
    }

    /** In this order, a prune that is cut short leaves whole chains. */
    private static List<Verdict> childrenFirst(Map<Name, Verdict> going, Function<Name, List<Name>> parents) {
        Map<Name, Integer> children = new HashMap<>();
        going.keySet().forEach(name -> parents.apply(name).forEach(parent -> children.merge(parent, 1, Integer::sum)));
        Queue<Name> free = new ArrayDeque<>(going.keySet().stream()
                .filter(name -> !children.containsKey(name))
                .toList());
        List<Verdict> ordered = new ArrayList<>();
        for (Name name; (name = free.poll()) != null; ) {
            ordered.add(Objects.requireNonNull(going.get(name)));
            for (Name parent : parents.apply(name)) {
                if (children.merge(parent, -1, Integer::sum) == 0 && going.containsKey(parent)) {
                    free.add(parent);
                }
            }
        }
        return ordered;
    }
}
