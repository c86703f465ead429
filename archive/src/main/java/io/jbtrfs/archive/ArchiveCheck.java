package io.jbtrfs.archive;

import io.jbtrfs.archive.store.FileNames;
import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks some snapshots once, brings their {@link DamageMarker}s up to date, and works out what the damage costs. */
final class ArchiveCheck {
    private final Store store;
    private final Catalog catalog;
    private final Catalog.Contents contents;
    private final AgeFormat.@Nullable Identities identities;
    private final Set<Name> opened = new HashSet<>();
    private final List<String> warnings = new ArrayList<>();

    /** Set once the store has stopped answering, so that not every file waits for it again. */
    private @Nullable Trouble outage;

    ArchiveCheck(Store store, Catalog catalog, Catalog.Contents contents, AgeFormat.@Nullable Identities identities) {
        this.store = store;
        this.catalog = catalog;
        this.contents = contents;
        this.identities = identities;
    }

    /** With a snapshot, only its chain is checked. */
    SelfCheckReport run(@Nullable ArchivedSnapshot only) throws IOException {
        List<ArchivedSnapshot> all = contents.chains().snapshots();
        Set<ArchivedSnapshot> wanted =
                new HashSet<>(only == null ? all : contents.chains().ancestry(only));
        List<ArchivedSnapshot> examined = new ArrayList<>();
        for (ArchivedSnapshot snapshot : all) {
            boolean read = wanted.contains(snapshot) && snapshot.whyNotRead() == null;
            examined.add(read ? snapshot.with(examine(snapshot)) : snapshot);
        }
        Chains chains = new Chains(examined);
        boolean anyBreak = examined.stream().anyMatch(one -> !chains.isWhole(one));
        Chains later = anyBreak && outage == null ? lookAgain() : contents.chains();
        List<SelfCheckReport.Sound> sound = new ArrayList<>();
        List<SelfCheckReport.Unchecked> unchecked = new ArrayList<>();
        Map<Chains.Break, List<Name>> losses = new LinkedHashMap<>();
        for (ArchivedSnapshot listed : all.stream().filter(wanted::contains).toList()) {
            Name name = listed.name();
            Chains.Break broken =
                    chains.breakOf(chains.named(name).orElseThrow()).orElse(null);
            if (broken == null) {
                sound.add(new SelfCheckReport.Sound(name, listed.size(), opened.contains(name)));
            } else if (hasChanged(listed, later) || hasChanged(broken.link(), later) || hasHealed(broken, later)) {
                unchecked.add(new SelfCheckReport.Unchecked(name, "another run changed its files during the check"));
            } else if (broken.proven()) {
                losses.computeIfAbsent(broken, _ -> new ArrayList<>()).add(name);
            } else {
                Name link = broken.link().name();
                String reason = link.equals(name) ? broken.cause() : "it needs '" + link + "', which was not checked";
                unchecked.add(new SelfCheckReport.Unchecked(name, reason));
            }
        }
        List<SelfCheckReport.Fault> faults = new ArrayList<>();
        for (var loss : losses.entrySet()) {
            Chains.Break broken = loss.getKey();
            faults.add(new SelfCheckReport.Fault(broken.link().name(), broken.cause(), loss.getValue()));
        }
        for (ArchivedSnapshot snapshot : examined) {
            ArchivedSnapshot listed = contents.chains().named(snapshot.name()).orElseThrow();
            if (wanted.contains(listed) && !hasChanged(listed, later)) {
                updateMarker(listed, snapshot.trouble());
            }
        }
        return new SelfCheckReport(sound, faults, unchecked, only == null ? contents.strays() : List.of(), warnings);
    }

    /** Damage that was proved before stands until it is disproved. */
    private @Nullable Trouble examine(ArchivedSnapshot snapshot) throws IOException {
        Trouble before = snapshot.trouble();
        Trouble found = outage != null ? outage : read(snapshot);
        if (before == null || (found != null && found.isDamage())) {
            return found;
        }
        boolean needsKey = before.kind() == Trouble.Kind.WRONG_STREAM && !opened.contains(snapshot.name());
        return found != null || needsKey ? before : null;
    }

    private @Nullable Trouble read(ArchivedSnapshot snapshot) throws IOException {
        try {
            StoredStreamCheck.Result result = StoredStreamCheck.of(store, snapshot, identities);
            if (result.opened()) {
                opened.add(snapshot.name());
            }
            return result.damage();
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException e) {
            try {
                store.exists(FileNames.manifest(snapshot.name()));
            } catch (InterruptedIOException interrupted) {
                throw interrupted;
            } catch (IOException general) {
                outage = Trouble.unreadable(String.valueOf(general.getMessage()));
            }
            return Trouble.unreadable(String.valueOf(e.getMessage()));
        }
    }

    private Chains lookAgain() throws InterruptedIOException {
        try {
            return catalog.read().chains();
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException _) {
            return contents.chains();
        }
    }

    private static boolean hasChanged(ArchivedSnapshot snapshot, Chains later) {
        return later.named(snapshot.name())
                .filter(now -> now.digest().equals(snapshot.digest()))
                .isEmpty();
    }

    /** A listing that is made while another run writes can show a manifest without its stream or its parent. */
    private static boolean hasHealed(Chains.Break broken, Chains later) {
        Trouble trouble = broken.link().trouble();
        return (trouble == null || trouble.kind() == Trouble.Kind.EVIDENT)
                && later.named(broken.link().name()).filter(later::isWhole).isPresent();
    }

    private void updateMarker(ArchivedSnapshot listed, @Nullable Trouble found) throws InterruptedIOException {
        Optional<Trouble.Kind> marked = Optional.ofNullable(listed.trouble()).map(Trouble::kind);
        try {
            if (found == null && contents.marked().contains(listed.name())) {
                DamageMarker.remove(store, listed);
            } else if (found != null && found.wasFoundByReading() && !marked.equals(Optional.of(found.kind()))) {
                DamageMarker.write(store, listed, found);
            }
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException e) {
            warnings.add(
                    found == null
                            ? "'" + listed.name() + "' is sound, but stays marked as damaged: " + e.getMessage()
                            : "the damage to '" + listed.name()
                                    + "' is not recorded, so new snapshots may build on it: " + e.getMessage());
        }
    }
}
