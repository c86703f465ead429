package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.InodeLayout;
import io.jbtrfs.model.RootItemLayout;
import io.jbtrfs.model.RootLink;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** Describes the body of each kind of item, every field of it, where the readers take only what they need. */
final class ItemLayouts {
    private static final String INODE_FLAGS =
            "NODATASUM NODATACOW READONLY NOCOMPRESS PREALLOC SYNC IMMUTABLE APPEND NODUMP NOATIME DIRSYNC COMPRESS 31=ROOT_ITEM_INIT VERITY";
    private static final List<String> ENTRY_TYPES =
            List.of("UNKNOWN.0", "FILE", "DIR", "CHRDEV", "BLKDEV", "FIFO", "SOCK", "SYMLINK", "XATTR");
    private static final List<String> COMPRESSIONS = List.of("none", "zlib", "lzo", "zstd");
    private static final List<String> EXTENT_TYPES = List.of("inline", "regular", "prealloc");

    private static final String INODE = """
            \t\tgeneration {:q%s} transid {:q%s} size {:q%s} nbytes {:q%s}
            \t\tblock group {block_group:q%s} mode {:o%s} links {:d%s} uid {:d%s} gid {:d%s} rdev {:q%s}
            \t\tsequence {:q%s} flags {}
            \t\tatime {:T%s}
            \t\tctime {:T%s}
            \t\tmtime {:T%s}
            \t\totime {:T%s}
            """.formatted(
                    InodeLayout.GENERATION,
                    InodeLayout.TRANSID,
                    InodeLayout.FILE_SIZE,
                    InodeLayout.DATA_BYTES,
                    InodeLayout.BLOCK_GROUP,
                    InodeLayout.MODE,
                    InodeLayout.LINKS,
                    InodeLayout.UID,
                    InodeLayout.GID,
                    InodeLayout.DEVICE,
                    InodeLayout.SEQUENCE,
                    InodeLayout.ATIME,
                    InodeLayout.CTIME,
                    InodeLayout.MTIME,
                    InodeLayout.OTIME);
    private static final String ROOT = """
            \t\tgeneration {:q%s} root_dirid {:q%s} bytenr {:q%s} byte_limit {:q%s} bytes_used {:q%s}
            \t\tlast_snapshot {:q%s} flags {} refs {:d%s}
            \t\tdrop_progress key {drop_progress:K%s} drop_level {:b%s}
            \t\tlevel {:b%s} generation_v2 {}
            """.formatted(
                    RootItemLayout.GENERATION,
                    RootItemLayout.TOP_DIRECTORY,
                    RootItemLayout.ADDRESS,
                    RootItemLayout.BYTE_LIMIT,
                    RootItemLayout.BYTES_USED,
                    RootItemLayout.LAST_SNAPSHOT,
                    RootItemLayout.REFS,
                    RootItemLayout.DROP_PROGRESS,
                    RootItemLayout.DROP_LEVEL,
                    RootItemLayout.LEVEL);
    private static final String ROOT_HISTORY = """
            \t\tuuid {:U%s}
            \t\tparent_uuid {:U%s}
            \t\treceived_uuid {:U%s}
            \t\tctransid {:q%s} otransid {:q%s} stransid {:q%s} rtransid {:q%s}
            \t\tctime {:T%s}
            \t\totime {:T%s}
            \t\tstime {:T%s}
            \t\trtime {:T%s}
            """.formatted(
                    RootItemLayout.OWN_UUID,
                    RootItemLayout.PARENT_UUID,
                    RootItemLayout.RECEIVED_UUID,
                    RootItemLayout.CTRANSID,
                    RootItemLayout.OTRANSID,
                    RootItemLayout.STRANSID,
                    RootItemLayout.RTRANSID,
                    RootItemLayout.CTIME,
                    RootItemLayout.OTIME,
                    RootItemLayout.SEND_TIME,
                    RootItemLayout.RTIME);

    private final TreeCursor item;
    private final Description out;
    private final TreeDump.ChosenTrees options;
    private final Superblock superblock;

    ItemLayouts(TreeCursor item, Description out, TreeDump.ChosenTrees options, Superblock superblock) {
        this.item = item;
        this.out = out;
        this.options = options;
        this.superblock = superblock;
    }

    void describe() throws IOException {
        from(0);
        switch (KeyNames.type(item.type())) {
            case "INODE_ITEM" -> out.add(INODE, KeyNames.hexAndWords(out.u64(InodeLayout.FLAGS), INODE_FLAGS));
            case "INODE_REF" -> links(10, "\t\tindex {:q0} namelen {:w8} name: {}\n");
            case "INODE_EXTREF" -> links(18, "\t\tindex {:q8} parent {:q0} namelen {:w16} name: {}\n");
            case "DIR_ITEM", "DIR_INDEX", "XATTR_ITEM" -> directoryEntries();
            case "DIR_LOG_ITEM", "DIR_LOG_INDEX" -> out.add("\t\tdir log end {:q0}\n");
            case "ORPHAN_ITEM" -> out.add("\t\torphan item\n");
            case "EXTENT_DATA" -> fileExtent();
            case "EXTENT_CSUM" -> checksums();
            case "ROOT_ITEM" -> root();
            case "ROOT_REF" ->
                out.add(
                        "\t\troot ref key dirid {:q0} sequence {:q8} name {}\n",
                        name(RootLink.read(item).name().bytes()));
            case "ROOT_BACKREF" ->
                out.add(
                        "\t\troot backref key dirid {:q0} sequence {:q8} name {}\n",
                        name(RootLink.read(item).name().bytes()));
            case "EXTENT_ITEM", "METADATA_ITEM" -> extent();
            case "TREE_BLOCK_REF" -> out.add("\t\ttree block backref\n");
            case "SHARED_BLOCK_REF" -> out.add("\t\tshared block backref\n");
            case "EXTENT_DATA_REF" -> reference(BackRef.read(item), BackRef.countIn(item));
            case "SHARED_DATA_REF" -> out.add("\t\tshared data backref count {:d0}\n");
            case "BLOCK_GROUP_ITEM" ->
                out.add(
                        "\t\tblock group used {:q0} chunk_objectid {:q8} flags {}\n",
                        KeyNames.blockGroupFlags(out.u64(16)));
            case "FREE_SPACE_INFO" -> out.add("\t\tfree space info extent count {:d0} flags {:d4}\n");
            case "FREE_SPACE_EXTENT" -> out.add("\t\tfree space extent\n");
            case "FREE_SPACE_BITMAP" -> out.add("\t\tfree space bitmap\n");
            case "CHUNK_ITEM" -> chunk(out, Chunk.read(item.offset(), item.buffer(), item.start(), item.size()));
            case "DEV_EXTENT" -> out.add("""
                    \t\tdev extent chunk_tree {:q0}
                    \t\tchunk_objectid {:q8} chunk_offset {:q16} length {:q24}
                    \t\tchunk_tree_uuid {:U32}
                    """);
            case "DEV_ITEM" -> out.add("""
                    \t\tdevid {:q0} total_bytes {:q8} bytes_used {:q16}
                    \t\tio_align {:d24} io_width {:d28} sector_size {:d32} type {:q36}
                    \t\tgeneration {:q44} start_offset {:q52} dev_group {:d60}
                    \t\tseek_speed {:b64} bandwidth {:b65}
                    \t\tuuid {:U66}
                    \t\tfsid {:U82}
                    """);
            case "QGROUP_STATUS" ->
                out.add(
                        "\t\tversion {:q0} generation {:q8} flags {} scan {:q24}\n",
                        KeyNames.words(out.u64(16), "ON SCANNING INCONSISTENT SIMPLE_MODE"));
            case "QGROUP_INFO" -> out.add("""
                    \t\tgeneration {:q0}
                    \t\treferenced {:q8} referenced_compressed {:q16}
                    \t\texclusive {:q24} exclusive_compressed {:q32}
                    """);
            case "QGROUP_LIMIT" -> out.add("""
                    \t\tflags {}
                    \t\tmax_referenced {:q8} max_exclusive {:q16}
                    \t\trsv_referenced {:q24} rsv_exclusive {:q32}
                    """, new Description.Shown(out.u64(0), Long.toHexString(out.u64(0))));
            case "PERSISTENT_ITEM" -> out.add("""
                    \t\tpersistent item objectid {} offset {}
                    \t\tdevice stats
                    \t\twrite_errs {:q0} read_errs {:q8} flush_errs {:q16} corruption_errs {:q24} generation {:q32}
                    """, KeyNames.objectId(item.objectId(), item.type()), item.offset());
            case "TEMPORARY_ITEM" ->
                out.add(
                        "\t\ttemporary item objectid {} offset {}\n\t\tbalance status flags {:q0}\n",
                        KeyNames.tree(item.objectId()),
                        item.offset());
            case "UUID_KEY_SUBVOL", "UUID_KEY_RECEIVED_SUBVOL" -> {
                for (int at = 0; at < item.size(); at += Long.BYTES) {
                    from(at).entry().add("\t\tsubvol_id {:q0}\n");
                }
            }
            case "UNKNOWN.0" -> out.add("""
                    \t\tlocation key {location:K0}
                    \t\tcache generation {:q17} entries {entry_count:q25} bitmaps {:q33}
                    """);
            default -> {}
        }
    }

    private Description from(int offset) {
        return out.over(item.buffer(), item.start() + offset, item.start() + item.size());
    }

    private Bytes name(Bytes name) {
        return options.hideNames() ? Bytes.of("HIDDEN") : name;
    }

    private static Description.Shown named(int code, List<String> names) {
        return new Description.Shown(
                code, code + " (" + (code < names.size() ? names.get(code) : "UNKNOWN." + code) + ")");
    }

    private void links(int header, String template) throws DamagedException {
        for (int at = 0; at < item.size(); at += header + out.u16(header - 2)) {
            from(at).entry().add(template, name(out.bytes(header, out.u16(header - 2))));
        }
    }

    private void directoryEntries() throws DamagedException {
        int at = 0;
        for (DirectoryEntry entry : DirectoryEntry.readAll(item)) {
            int type = from(at).u8(29);
            out.entry()
                    .add(
                            """
                    \t\tlocation key {location:K0} type {}
                    \t\ttransid {:q17} data_len {:w25} name_len {:w27}
                    \t\tname: {}
                    """,
                            type < ENTRY_TYPES.size() ? ENTRY_TYPES.get(type) : "DIR_ITEM." + type,
                            name(entry.name()));
            if (!entry.value().isEmpty()) {
                out.add("\t\tdata {}\n", name(entry.value()));
            }
            at += 30 + entry.name().length() + entry.value().length();
        }
    }

    private void fileExtent() throws DamagedException {
        int type = out.u8(20);
        Description.Shown compression = named(out.u8(16), COMPRESSIONS);
        out.add("\t\tgeneration {:q0} type {}\n", named(type, EXTENT_TYPES));
        switch (type) {
            case 0 ->
                out.add(
                        "\t\tinline extent data size {} ram_bytes {:q8} compression {}\n",
                        item.size() - 21,
                        compression);
            case 2 -> out.add("""
                    \t\tprealloc data disk byte {disk_bytenr:q21} nr {disk_num_bytes:q29}
                    \t\tprealloc data offset {:q37} nr {num_bytes:q45}
                    """);
            default -> out.add("""
                    \t\textent data disk byte {disk_bytenr:q21} nr {disk_num_bytes:q29}
                    \t\textent data offset {:q37} nr {num_bytes:q45} ram {ram_bytes:q8}
                    \t\textent compression {}
                    """, compression);
        }
    }

    private void checksums() throws DamagedException {
        int size = superblock.checksumType().size();
        int count = item.size() / size;
        long length = (long) count * superblock.sectorSize();
        out.add("\t\trange start {} end {} length {}\n", item.offset(), item.offset() + length, length);
        int perLine = Math.ceilDiv(80, 16 + 2 * size);
        for (int i = 0; options.checksumItems() && i < count; i++) {
            out.entry().add(i % perLine == 0 ? "\t\t" : " ");
            out.add(
                    "[{address}] 0x{csum}",
                    item.offset() + (long) i * superblock.sectorSize(),
                    out.hex(i * size, size));
            out.add(i % perLine == perLine - 1 || i == count - 1 ? "\n" : "");
        }
    }

    private void root() throws DamagedException {
        out.add(ROOT, KeyNames.hexAndWords(out.u64(RootItemLayout.FLAGS), "RDONLY 48=DEAD"), generationV2());
        if (generationV2() == out.u64(RootItemLayout.GENERATION)) {
            out.add(ROOT_HISTORY);
        }
    }

    /** Old kernels wrote root items that end before it. */
    private long generationV2() throws DamagedException {
        return item.size() > RootItemLayout.GENERATION_V2 ? out.u64(RootItemLayout.GENERATION_V2) : 0;
    }

    private void extent() throws IOException {
        ExtentItem extent = Objects.requireNonNull(ExtentItem.find(item, item.objectId()));
        out.add(
                "\t\trefs {:q0} gen {generation:q8} flags {}\n",
                KeyNames.words(out.u64(16), "DATA TREE_BLOCK 8=FULL_BACKREF"));
        if (item.type() == DiskType.METADATA_ITEM) {
            out.add("\t\ttree block skinny level {}\n", extent.level());
        } else if (!extent.isData()) {
            out.add("\t\ttree block key {first_key:K24} level {}\n", extent.level());
        }
        for (BackRef reference : extent.inlineReferences()) {
            reference(reference, extent.inlineCount(reference));
        }
    }

    private void reference(BackRef reference, long count) throws DamagedException {
        long holder = reference.holder();
        out.entry();
        switch (reference.type()) {
            case DiskType.TREE_BLOCK_REF -> out.add("\t\ttree block backref root {}\n", KeyNames.tree(holder));
            case DiskType.SHARED_BLOCK_REF -> out.add("\t\tshared block backref parent {}\n", holder);
            case DiskType.SHARED_DATA_REF -> out.add("\t\tshared data backref parent {} count {}\n", holder, count);
            default ->
                out.add(
                        "\t\textent data backref root {} objectid {} offset {} count {}\n",
                        KeyNames.tree(holder),
                        reference.inode(),
                        new Description.Shown(reference.offset(), Long.toString(reference.offset())),
                        count);
        }
    }

    /** The description is over the chunk's item. */
    static void chunk(Description out, Chunk chunk) throws DamagedException {
        out.add("""
                \t\tlength {:q0} owner {:q8} stripe_len {:q16} type {}
                \t\tio_align {:d32} io_width {:d36} sector_size {:d40}
                \t\tnum_stripes {:w44} sub_stripes {:w46}
                """, KeyNames.blockGroupFlags(chunk.flags()));
        for (int i = 0; i < chunk.stripes().size(); i++) {
            Chunk.Stripe stripe = chunk.stripes().get(i);
            out.entry()
                    .add(
                            "\t\t\tstripe {} devid {} offset {}\n\t\t\tdev_uuid {}\n",
                            i,
                            stripe.deviceId(),
                            stripe.offset(),
                            stripe.deviceUuid());
        }
    }
}
