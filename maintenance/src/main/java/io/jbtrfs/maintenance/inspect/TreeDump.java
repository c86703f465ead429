package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongPredicate;

/** Describes an image's trees, block by block. */
public final class TreeDump {
    private static final long LOG = -6;

    private final Filesystem filesystem;
    private final Superblock superblock;
    private final ChosenTrees options;
    private final DumpSink sink;

    public record ChosenTrees(
            boolean depthFirst,
            boolean onlyLeaves,
            boolean hideNames,
            boolean checksumHeaders,
            boolean checksumItems) {}

    public TreeDump(ImageDisk disk, ChosenTrees options, DumpSink sink) {
        this.filesystem = disk.filesystem();
        this.superblock = filesystem.superblock();
        this.options = options;
        this.sink = sink;
    }

    /** The trees with these ids, and those of their logs. Gives their number. */
    public int trees(LongPredicate wanted) throws IOException {
        int count = 0;
        for (Map.Entry<Long, BlockPointer> tree : superblockTrees().entrySet()) {
            if (wanted.test(tree.getKey())) {
                sink.accept(
                        "tree",
                        new Description()
                                .add(
                                        "{name}\n",
                                        tree.getKey() == LOG ? "log root tree" : KeyNames.treeTitle(tree.getKey())));
                walk(tree.getValue());
                count++;
            }
        }
        for (RootItem root : roots()) {
            if (wanted.test(root.id())) {
                sink.accept("tree", title(root).add(options.onlyLeaves ? "\n" : " \n"));
                if (root.isHalfDropped()) {
                    // Some of its blocks have been freed, and may hold anything by now.
                    describe(filesystem.block(root.pointer()));
                } else {
                    walk(root.pointer());
                }
                count++;
            }
        }
        return count;
    }

    /** Only where each tree's root is. */
    public void rootPointers() throws IOException {
        for (Map.Entry<Long, BlockPointer> tree : superblockTrees().entrySet()) {
            String name = tree.getKey() == LOG ? "log root tree" : KeyNames.treeTitle(tree.getKey());
            sink.accept(
                    "root",
                    new Description()
                            .add(
                                    "{name}: {bytenr} level {}\n",
                                    name,
                                    tree.getValue().address(),
                                    tree.getValue().level()));
        }
        for (RootItem root : roots()) {
            sink.accept(
                    "root",
                    title(root)
                            .add(
                                    " {bytenr} level {}\n",
                                    root.pointer().address(),
                                    root.pointer().level()));
        }
    }

    public void backups() throws IOException {
        for (int slot = 0; slot < SuperblockDump.BACKUP_COUNT; slot++) {
            sink.accept("backup", SuperblockDump.overBackup(superblock, slot).add("""
                    btrfs root backup slot {}
                    \ttree root gen {tree_root_generation:q8} block {tree_root:q0}
                    \t\textent root gen {extent_root_generation:q40} block {extent_root:q32}
                    \t\tchunk root gen {chunk_root_generation:q24} block {chunk_root:q16}
                    \t\tdevice root gen {device_root_generation:q72} block {device_root:q64}
                    \t\tcsum root gen {csum_root_generation:q88} block {csum_root:q80}
                    \t\tfs root gen {fs_root_generation:q56} block {fs_root:q48}
                    \t\t{bytes_used:q104} used {total_bytes:q96} total {num_devices:q112} devices
                    """, slot));
        }
    }

    public void totals() throws IOException {
        sink.accept(
                "totals",
                SuperblockDump.over(superblock)
                        .add("total bytes {total_bytes:q112}\nbytes used {bytes_used:q120}\nuuid {:U32}\n"));
    }

    /** The block at an address, whatever its level, and with {@code follow} all below it. */
    public void block(long address, boolean follow) throws IOException {
        DamagedException failure = null;
        for (int level = 0; level < TreeBlock.MAX_LEVELS; level++) {
            TreeBlock block;
            try {
                block = filesystem.block(new BlockPointer(address, level, BlockPointer.ANY_GENERATION));
            } catch (DamagedException e) {
                failure = failure == null ? e : failure;
                continue;
            }
            if (follow) {
                walk(block.pointer());
            } else {
                describe(block);
            }
            return;
        }
        sink.damaged(Objects.requireNonNull(failure));
    }

    private static Description title(RootItem root) throws DamagedException {
        return new Description()
                .add(
                        "{name} key {}",
                        KeyNames.treeTitle(root.id()),
                        KeyNames.shown(new Key(root.id(), ItemType.ROOT_ITEM, root.keyOffset())));
    }

    private Map<Long, BlockPointer> superblockTrees() {
        Map<Long, BlockPointer> trees = new LinkedHashMap<>();
        trees.put(TreeId.ROOT, superblock.rootTree());
        trees.put(TreeId.CHUNK, superblock.chunkTree());
        if (superblock.hasLog()) {
            trees.put(LOG, superblock.logTree());
        }
        return trees;
    }

    private List<RootItem> roots() throws IOException {
        List<RootItem> roots = new ArrayList<>();
        for (BlockPointer tree : superblock.hasLog()
                ? List.of(superblock.rootTree(), superblock.logTree())
                : List.of(superblock.rootTree())) {
            try {
                TreeCursor items = new TreeCursor(filesystem, filesystem.block(tree));
                for (boolean more = items.seek(0, 0, 0); more; more = items.next()) {
                    if (items.type() == ItemType.ROOT_ITEM) {
                        roots.add(RootItem.read(items));
                    }
                }
            } catch (DamagedException e) {
                sink.damaged(e);
            }
        }
        return roots;
    }

    private void walk(BlockPointer root) throws IOException {
        Deque<BlockPointer> waiting = new ArrayDeque<>(List.of(root));
        Set<Long> nodes = new HashSet<>();
        while (!waiting.isEmpty()) {
            TreeBlock block;
            try {
                block = filesystem.block(waiting.removeFirst());
            } catch (DamagedException e) {
                sink.damaged(e);
                continue;
            }
            if (block.level() > 0 && !nodes.add(block.address())) {
                sink.damaged(filesystem.damaged("tree block " + block.address() + " is in one tree twice"));
                continue;
            }
            if (block.level() == 0 || !options.onlyLeaves) {
                describe(block);
            }
            for (int slot = 0; block.level() > 0 && slot < block.count(); slot++) {
                if (options.depthFirst) {
                    waiting.addFirst(block.child(block.count() - 1 - slot));
                } else {
                    waiting.addLast(block.child(slot));
                }
            }
        }
    }

    private void describe(TreeBlock block) throws IOException {
        sink.accept(block.level() == 0 ? "leaf" : "node", header(block));
        TreeCursor item = new TreeCursor(filesystem, block);
        for (int slot = 0; block.level() == 0 && slot < block.count(); slot++) {
            item.find(block.objectId(slot), block.type(slot), block.offset(slot));
            Description out = new Description()
                    .add(
                            "\titem {slot} key {} itemoff {} itemsize {}\n",
                            slot,
                            KeyNames.shown(item.key()),
                            item.start() - TreeBlock.HEADER,
                            item.size());
            try {
                new ItemLayouts(item, out, options, superblock).describe();
            } catch (IOException e) {
                out.add(out.text().endsWith("\n") ? "" : "\n");
                sink.damaged(
                        filesystem.damaged("item " + slot + " of leaf " + block.address() + ": " + e.getMessage()));
            }
            sink.accept("item", out);
        }
    }

    private Description header(TreeBlock block) throws DamagedException {
        Description out = new Description().over(block.bytes(), 0, TreeBlock.HEADER);
        int count = block.count();
        int room = filesystem.nodeSize() - TreeBlock.HEADER;
        int free;
        if (block.level() == 0) {
            free = (count == 0 ? room : block.bodyAt(count - 1) - TreeBlock.HEADER) - count * TreeBlock.ITEM_SIZE;
            out.add("leaf {bytenr:q48}");
        } else {
            free = room / TreeBlock.POINTER_SIZE - count;
            out.add("node {bytenr:q48} level {:b100}");
        }
        out.add(
                " items {:d96} free space {free_space} generation {:q80} owner {}\n",
                free,
                KeyNames.tree(block.owner()));
        out.add(block.level() == 0 ? "leaf " : "node ");
        out.add(
                "{bytenr:q48} flags {} backref revision {backref_revision:b63}",
                KeyNames.hexAndWords(out.u64(56) << 8 >>> 8, "WRITTEN RELOC"));
        if (options.checksumHeaders) {
            out.add(" csum 0x{csum}", out.hex(0, superblock.checksumType().size()));
        }
        out.add("\nfs uuid {fs_uuid:U32}\nchunk uuid {chunk_uuid:U64}\n");
        for (int slot = 0; block.level() > 0 && slot < count; slot++) {
            Key key = new Key(block.objectId(slot), block.type(slot), block.offset(slot));
            out.entry()
                    .add(
                            "\tkey {} block {} gen {generation}\n",
                            KeyNames.shown(key),
                            block.childAddress(slot),
                            block.childGeneration(slot));
        }
        return out;
    }
}
