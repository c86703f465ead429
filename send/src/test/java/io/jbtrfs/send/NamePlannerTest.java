package io.jbtrfs.send;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.Name;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NamePlannerTest {
    private static final String ASIDE = "aside-";
    private static final long TOP = MemoryTree.TOP;

    @Property(tries = 5000, seed = "20261221")
    void turnsAnyTreeIntoAnyOther(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        MemoryTree common = new MemoryTree();
        mutate(common, random, 40, 1000);
        MemoryTree before = common.copy();
        MemoryTree after = common.copy();
        mutate(before, random, random.nextInt(20), 2000);
        mutate(after, random, random.nextInt(60), 3000);

        MemoryTree replica = before.copy();
        for (Command step : plan(before, after)) {
            replica.apply(step);
        }

        // New files are not the planner's, but their names must be free.
        after.entries
                .values()
                .removeIf(inode -> !before.entries.containsValue(inode) && !after.directories.contains(inode));
        assertThat(replica.entries).isEqualTo(after.entries);
    }

    @Test
    void aChainOfRenamesNeedsNoTemporaryName() throws IOException {
        assertThat(plan(files("a", "b", "c"), files("b", "c", "d")))
                .containsExactly(rename("c", "d"), rename("b", "c"), rename("a", "b"));
    }

    @Test
    void aCycleNeedsOneTemporaryName() throws IOException {
        assertThat(plan(files("a", "b", "c"), files("b", "c", "a")))
                .containsExactly(rename("b", ASIDE + 0), rename("a", "b"), rename("c", "a"), rename(ASIDE + 0, "c"));
    }

    @Test
    void directoriesThatHoldEachOtherAreRefused() {
        List<NameChange> loop = List.of(
                new NameChange(300, true, List.of(), List.of(new Link(301, Name.of("a")))),
                new NameChange(301, true, List.of(), List.of(new Link(300, Name.of("b")))));
        assertThatThrownBy(() -> NamePlanner.plan(loop, _ -> null, ASIDE)).isInstanceOf(DamagedException.class);
    }

    private static Command rename(String from, String to) {
        return new Command.Rename(Bytes.of(from), Bytes.of(to));
    }

    private static MemoryTree files(String... names) {
        MemoryTree tree = new MemoryTree();
        for (int i = 0; i < names.length; i++) {
            tree.entries.put(new Link(TOP, Name.of(names[i])), 300L + i);
        }
        return tree;
    }

    private static List<Command> plan(MemoryTree before, MemoryTree after) throws IOException {
        Set<Long> inodes = new TreeSet<>(before.entries.values());
        inodes.addAll(after.directories);
        List<NameChange> changes = new ArrayList<>();
        for (long inode : inodes) {
            if (!before.linksOf(inode).equals(after.linksOf(inode))) {
                boolean directory = before.directories.contains(inode) || after.directories.contains(inode);
                changes.add(new NameChange(inode, directory, before.linksOf(inode), after.linksOf(inode)));
            }
        }
        return NamePlanner.plan(changes, directory -> after.linksOf(directory).getFirst(), ASIDE);
    }

    /** With so few names, they are reused and swapped all the time. */
    private static void mutate(MemoryTree tree, Random random, int changes, long firstInode) {
        for (long inode = firstInode; inode < firstInode + changes; inode++) {
            List<Long> directories = tree.directories.stream().sorted().toList();
            Link target =
                    new Link(directories.get(random.nextInt(directories.size())), Name.of("n" + random.nextInt(3)));
            List<Link> links = List.copyOf(tree.entries.keySet());
            Link source = links.isEmpty() ? target : links.get(random.nextInt(links.size()));
            Long moved = tree.entries.get(source);
            Long occupant = tree.entries.get(target);
            int choice = random.nextInt(10);
            if (occupant != null && choice < 4 && tree.isEmpty(occupant)) {
                tree.directories.remove(tree.entries.remove(target));
            } else if (occupant == null && (moved == null || choice < 5)) {
                tree.entries.put(target, inode);
                if (choice < 3) {
                    tree.directories.add(inode);
                }
            } else if (occupant == null && choice == 5 && !tree.directories.contains(moved)) {
                tree.entries.put(target, moved);
            } else if (!tree.isWithin(target.directory(), moved)
                    && (occupant == null || !tree.isWithin(source.directory(), occupant))) {
                tree.entries.compute(source, (_, _) -> occupant);
                tree.entries.put(target, moved);
            }
        }
    }
}
