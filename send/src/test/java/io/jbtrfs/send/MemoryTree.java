package io.jbtrfs.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A tree of names that follows the system calls' rules, except that a rename never replaces anything. */
final class MemoryTree {
    static final long TOP = ObjectId.TOP_DIRECTORY;

    final Map<Link, Long> entries = new TreeMap<>();
    final Set<Long> directories = new HashSet<>(Set.of(TOP));

    MemoryTree copy() {
        MemoryTree copy = new MemoryTree();
        copy.entries.putAll(entries);
        copy.directories.addAll(directories);
        return copy;
    }

    List<Link> linksOf(long inode) {
        return entries.keySet().stream()
                .filter(link -> entries.get(link) == inode)
                .toList();
    }

    boolean isEmpty(long directory) {
        return entries.keySet().stream().noneMatch(link -> link.directory() == directory);
    }

    boolean isWithin(long directory, long ancestor) {
        return directory == ancestor
                || (directory != TOP && isWithin(linksOf(directory).getFirst().directory(), ancestor));
    }

    void apply(Command command) throws IOException {
        Link link = resolve(command.path());
        switch (command) {
            case Command.Mkdir mkdir -> {
                directories.add(mkdir.inode());
                add(link, mkdir.inode());
            }
            case Command.Rename rename -> {
                Link target = resolve(rename.to());
                assertThat(isWithin(target.directory(), entries.get(link)))
                        .as("%s goes into itself", command)
                        .isFalse();
                add(target, entries.remove(link));
            }
            case Command.Link hardLink -> {
                long inode = entries.get(resolve(hardLink.existing()));
                assertThat(directories).doesNotContain(inode);
                add(link, inode);
            }
            case Command.Unlink _ ->
                assertThat(entries.remove(link)).isNotNull().isNotIn(directories);
            case Command.Rmdir _ -> {
                assertThat(isEmpty(entries.get(link)))
                        .as("%s is empty", command)
                        .isTrue();
                assertThat(directories.remove(entries.remove(link))).isTrue();
            }
            default -> throw new AssertionError("not a name step: " + command);
        }
    }

    private void add(Link link, long inode) {
        assertThat(entries.put(link, inode)).as("what was at %s", link).isNull();
    }

    private Link resolve(Bytes text) throws IOException {
        BytePath path = BytePath.parse(text);
        long directory = TOP;
        for (Name name : path.parent().names()) {
            directory = entries.get(new Link(directory, name));
            assertThat(directories).contains(directory);
        }
        return new Link(directory, path.name());
    }
}
