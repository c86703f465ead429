package io.jbtrfs.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private static final Bytes HERE = Bytes.of("this directory..");
    private static final UUID HOME = new UUID(0, 1001);
    private static final UUID ROOT = new UUID(0, 1002);

    private final Set<String> diverged = new HashSet<>();
    private final List<PartialTransfer> partials = new ArrayList<>();
    private boolean strangersHelp;
    private Selection selection = Selection.ALL;

    private static ListedSubvolume listed(
            String name, long age, UUID parent, UUID received, boolean readOnly, boolean edited) {
        Subvolume.Receipt receipt = received == null ? null : new Subvolume.Receipt(received, 1, 1, Timestamp.ZERO);
        return new ListedSubvolume(
                BytePath.of(Name.of(name)),
                new Subvolume(
                        HostPath.of(name),
                        Name.of(name),
                        age,
                        new UUID(0, age),
                        parent,
                        readOnly,
                        age,
                        age,
                        age,
                        Timestamp.ZERO,
                        receipt),
                edited);
    }

    private static ListedSubvolume snapshot(String name, long age, UUID of) {
        return listed(name, age, of, null, true, false);
    }

    private static ListedSubvolume copy(ListedSubvolume of) {
        return listed(
                of.name().toString(),
                100 + of.subvolume().id(),
                null,
                of.subvolume().streamUuid(),
                true,
                false);
    }

    private PartialTransfer partial(ListedSubvolume of, ListedSubvolume parent, Bytes directory) {
        UUID uuid = of.subvolume().uuid();
        ResumeToken token =
                new ResumeToken(1, true, directory, new ResumeToken.Bound(uuid, 1), null, Timestamp.ZERO, 0, 0, 0, 5);
        partials.add(new PartialTransfer(
                Name.reserved("p" + partials.size()),
                new Identity(
                        of.name(),
                        uuid,
                        1,
                        parent == null ? null : parent.subvolume().uuid()),
                token.encode()));
        return partials.getLast();
    }

    private Plan plan(List<ListedSubvolume> source, List<ListedSubvolume> target) throws IOException {
        ParentChooser.Oracle oracle = new ParentChooser.Oracle() {
            @Override
            public boolean differs(Pair pair) {
                return false;
            }

            @Override
            public boolean mayDiffer(Pair pair) {
                return diverged.contains(pair.source().name().toString());
            }

            @Override
            public boolean helps(ListedSubvolume snapshot, ListedSubvolume parent) {
                return strangersHelp;
            }
        };
        return new Planner(
                        new Listing(Listing.Kind.DIRECTORY, source, List.of(), List.of(), 0, HERE),
                        new Listing(Listing.Kind.DIRECTORY, target, List.of(), partials, 0, Bytes.EMPTY),
                        selection,
                        Obstacles.NONE,
                        oracle)
                .plan();
    }

    private static List<String> steps(Plan plan) {
        return plan.steps().stream()
                .map(step -> step.name()
                        + (step.parent() == null ? "" : "<" + step.parent().name()))
                .toList();
    }

    private final ListedSubvolume one = snapshot("home.1", 1, HOME);
    private final ListedSubvolume two = snapshot("home.2", 3, HOME);
    private final ListedSubvolume three = snapshot("home.3", 5, HOME);

    @Test
    void eachSubvolumeGetsAChainOfItsOwn() throws IOException {
        ListedSubvolume live = listed("live", 9, null, null, false, false);
        Plan plan = plan(List.of(one, snapshot("root.1", 2, ROOT), two, snapshot("root.2", 4, ROOT), live), List.of());
        assertThat(steps(plan)).containsExactly("home.1", "root.1", "home.2<home.1", "root.2<root.1");
        assertThat(plan.steps().getLast().cloneSources()).containsExactly(two);
    }

    @Test
    void anOlderParentBeatsANewerOne() throws IOException {
        Plan plan = plan(List.of(one, two, three), List.of(copy(one), copy(three)));
        assertThat(steps(plan)).containsExactly("home.2<home.1");
        assertThat(plan.steps().getFirst().cloneSources()).containsExactly(three);
        assertThat(steps(plan(List.of(two, three), List.of(copy(three))))).containsExactly("home.2<home.3");
    }

    @Test
    void copiesAreKnownByUuidUnderAnyNameAndInEitherDirection() throws IOException {
        ListedSubvolume renamed = listed("other", 50, null, one.subvolume().uuid(), true, false);
        assertThat(steps(plan(List.of(one, two), List.of(renamed)))).containsExactly("home.2<home.1");
        assertThat(steps(plan(List.of(copy(one), copy(two)), List.of(one)))).containsExactly("home.2<home.1");
    }

    @Test
    void aStrangerIsAParentOnlyWhereItHelps() throws IOException {
        List<ListedSubvolume> source = List.of(one, snapshot("restored", 7, ROOT));
        assertThat(plan(source, List.of(copy(one))).steps().getFirst().fullReason())
                .contains("related");
        strangersHelp = true;
        assertThat(steps(plan(source, List.of(copy(one))))).containsExactly("restored<home.1");
    }

    @Test
    void whatMayHaveChangedIsNoParent() throws IOException {
        UUID uuid = two.subvolume().uuid();
        for (ListedSubvolume occupant : List.of(
                listed("home.2", 50, null, uuid, false, false),
                listed("home.2", 50, null, uuid, true, true),
                snapshot("home.2", 50, HOME))) {
            Plan plan = plan(List.of(one, two, three), List.of(copy(one), occupant));
            assertThat(steps(plan)).containsExactly("home.3<home.1");
            assertThat(plan.conflicts()).extracting(Conflict::snapshot).containsExactly(two);
        }
        diverged.add("home.2");
        assertThat(steps(plan(List.of(one, two, three), List.of(copy(one), copy(two)))))
                .containsExactly("home.3<home.1");
    }

    @Test
    void aSelectionLeavesOutAndRenames() throws IOException {
        selection = new Selection(listed -> !listed.equals(two), listed -> Name.of("x" + listed.name()));
        assertThat(steps(plan(List.of(one, two, three), List.of()))).containsExactly("xhome.1", "xhome.3<home.1");
        selection = new Selection(_ -> true, _ -> Name.of("same"));
        assertThat(plan(List.of(one, two), List.of()).conflicts())
                .extracting(Conflict::snapshot)
                .containsExactly(two);
    }

    @Test
    void aPartialTransferKeepsItsParentWhileItCan() throws IOException {
        PartialTransfer partial = partial(three, one, HERE);
        Plan plan = plan(List.of(one, two, three), List.of(copy(one)));
        assertThat(steps(plan)).containsExactly("home.2<home.1", "home.3<home.1");
        assertThat(plan.steps().getLast().resume()).isEqualTo(partial);
        assertThat(plan.stale()).isEmpty();

        plan = plan(List.of(two, three), List.of(copy(one), copy(two)));
        assertThat(plan.steps().getLast().restartReason()).contains("no longer share the parent");
        assertThat(plan.stale()).containsExactly(partial);
    }

    @Test
    void onlyItsOwnSourceCanSayThatAPartialTransfersSnapshotHasGone() throws IOException {
        PartialTransfer ours = partial(two, null, HERE);
        partial(three, null, Bytes.of("another source.."));
        assertThat(plan(List.of(one), List.of()).stale()).containsExactly(ours);
    }
}
