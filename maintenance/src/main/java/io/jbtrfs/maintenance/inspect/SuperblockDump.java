package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.FileDevice;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Describes a device's superblocks, sound or not. It takes no lock, so it works on a mounted device too. */
public final class SuperblockDump {
    static final int BACKUP_COUNT = 4;

    private static final int SYSTEM_CHUNKS = 811;
    private static final int BACKUPS = 2859;
    private static final int BACKUP_SIZE = 168;
    private static final List<String> CHECKSUMS = List.of("crc32c", "xxhash64", "sha256", "blake2b");
    private static final String FLAGS =
            "WRITTEN RELOC ERROR 32=SEEDING METADUMP METADUMP_V2 CHANGING_FSID CHANGING_FSID_V2";
    private static final String COMPAT_RO = "FREE_SPACE_TREE FREE_SPACE_TREE_VALID VERITY BLOCK_GROUP_TREE";
    private static final String INCOMPAT =
            "MIXED_BACKREF DEFAULT_SUBVOL MIXED_GROUPS COMPRESS_LZO COMPRESS_ZSTD BIG_METADATA"
                    + " EXTENDED_IREF RAID56 SKINNY_METADATA NO_HOLES METADATA_UUID RAID1C34 ZONED EXTENT_TREE_V2 RAID_STRIPE_TREE"
                    + " 16=SIMPLE_QUOTA REMAP_TREE";

    private SuperblockDump() {}

    /** Of several offsets, those beyond the device's end are left out. */
    public static void dump(HostPath path, List<Long> offsets, boolean full, boolean force, DumpSink sink)
            throws IOException {
        FileType type;
        try (Fd located = Fd.open(path, Open.PATH)) {
            type = located.stat().type();
        }
        if (type != FileType.REGULAR && type != FileType.BLOCK_DEVICE) {
            throw new IOException("'" + path + "' is neither a file nor a block device");
        }
        try (Device device = new FileDevice(Fd.open(path, Open.READ), path)) {
            device.dropCache();
            for (long offset : offsets) {
                if (offset > device.size() - Superblock.SIZE && offset != offsets.getFirst()) {
                    continue;
                }
                Superblock superblock = Superblock.unchecked(device, offset);
                if (!force && !superblock.hasMagic()) {
                    throw new IOException(
                            "'" + path + "' has no btrfs superblock at byte " + offset + "; -F shows what is there");
                }
                sink.accept("superblock", describe(superblock, path, offset));
                if (full) {
                    systemChunks(superblock, sink);
                    backups(superblock, sink);
                }
                sink.accept("", new Description().add("\n"));
            }
        }
    }

    static Description over(Superblock superblock) {
        return new Description().over(superblock.bytes(), 0, Superblock.SIZE);
    }

    static Description overBackup(Superblock superblock, int slot) {
        return new Description().over(superblock.bytes(), BACKUPS + slot * BACKUP_SIZE, Superblock.SIZE);
    }

    private static Description describe(Superblock superblock, HostPath path, long offset) throws DamagedException {
        Description out = over(superblock);
        int code = out.u16(196);
        boolean known = code < CHECKSUMS.size();
        int size = known ? superblock.checksumType().size() : 32;
        Bytes label = out.bytes(299, 256).concat(Bytes.copyOf(new byte[1]));
        String magic = new String(out.bytes(64, 8).toArray(), StandardCharsets.ISO_8859_1).replaceAll("[^ -~]", ".");
        out.add("superblock: bytenr={offset}, device={}\n", offset, path.bytes())
                .add("-".repeat(57) + "\n");
        return out.add(
                """
                csum_type\t\t{:w196} ({csum_name})
                csum_size\t\t{}
                csum\t\t\t0x{csum} {csum_matches}
                bytenr\t\t\t{:q48}
                flags\t\t\t{}
                magic\t\t\t{} {magic_matches}
                fsid\t\t\t{:U32}
                metadata_uuid\t\t{}
                label\t\t\t{}
                generation\t\t{:q72}
                root\t\t\t{:q80}
                sys_array_size\t\t{:d160}
                chunk_root_generation\t{:q164}
                root_level\t\t{:b198}
                chunk_root\t\t{:q88}
                chunk_root_level\t{:b199}
                log_root\t\t{:q96}
                log_root_transid (deprecated)\t{log_root_transid:q104}
                log_root_level\t\t{:b200}
                total_bytes\t\t{:q112}
                bytes_used\t\t{:q120}
                sectorsize\t\t{:d144}
                nodesize\t\t{:d148}
                leafsize (deprecated)\t{leafsize:d152}
                stripesize\t\t{:d156}
                root_dir\t\t{:q128}
                num_devices\t\t{:q136}
                compat_flags\t\t{:x172}
                compat_ro_flags\t\t{}
                incompat_flags\t\t{}
                cache_generation\t{:q555}
                uuid_tree_generation\t{:q563}
                dev_item.uuid\t\t{:U267}
                dev_item.fsid\t\t{:U283} {dev_item.fsid_matches}
                dev_item.type\t\t{:q237}
                dev_item.total_bytes\t{:q209}
                dev_item.bytes_used\t{:q217}
                dev_item.io_align\t{:d225}
                dev_item.io_width\t{:d229}
                dev_item.sector_size\t{:d233}
                dev_item.devid\t\t{:q201}
                dev_item.dev_group\t{:d261}
                dev_item.seek_speed\t{:b265}
                dev_item.bandwidth\t{:b266}
                dev_item.generation\t{:q245}
                """,
                known ? CHECKSUMS.get(code) : "INVALID",
                size,
                out.hex(0, size),
                verdict(superblock.isSealed()),
                flags(out.u64(56), FLAGS),
                magic,
                verdict(superblock.hasMagic()),
                superblock.metadataUuid(),
                label.slice(0, label.indexOf('\0', 0)),
                flags(out.u64(180), COMPAT_RO),
                flags(out.u64(188), INCOMPAT),
                verdict(Uuids.read(superblock.bytes(), 283).equals(superblock.metadataUuid())));
    }

    private static Description.Shown verdict(boolean matches) {
        return new Description.Shown(matches, matches ? "[match]" : "[DON'T MATCH]");
    }

    private static Description.Shown flags(long flags, String names) {
        String list = "\n\t\t\t( " + String.join(" |\n\t\t\t  ", KeyNames.flags(flags, names)) + " )";
        return new Description.Shown(flags, "0x" + Long.toHexString(flags) + (flags == 0 ? "" : list));
    }

    private static void systemChunks(Superblock superblock, DumpSink sink) throws IOException {
        sink.accept("", new Description().add("sys_chunk_array[2048]:\n"));
        try {
            int at = SYSTEM_CHUNKS;
            int slot = 0;
            for (Chunk chunk : superblock.systemChunks()) {
                Description out = new Description()
                        .over(superblock.bytes(), at, BACKUPS)
                        .add("\titem {slot} key {:K0}\n", slot++);
                at += TreeBlock.KEY_SIZE;
                ItemLayouts.chunk(out.over(superblock.bytes(), at, BACKUPS), chunk);
                at += chunk.itemSize();
                sink.accept("system_chunk", out);
            }
        } catch (DamagedException e) {
            sink.damaged(e);
        }
    }

    private static void backups(Superblock superblock, DumpSink sink) throws IOException {
        sink.accept("", new Description().add("backup_roots[4]:\n"));
        for (int slot = 0; slot < BACKUP_COUNT; slot++) {
            Description out = overBackup(superblock, slot);
            if (out.u64(0) != 0) {
                sink.accept("backup", out.add("""
                        \tbackup {slot}:
                        \t\tbackup_tree_root:\t{tree_root:q0}\tgen: {tree_root_generation:q8}\tlevel: {tree_root_level:b152}
                        \t\tbackup_chunk_root:\t{chunk_root:q16}\tgen: {chunk_root_generation:q24}\tlevel: {chunk_root_level:b153}
                        \t\tbackup_extent_root:\t{extent_root:q32}\tgen: {extent_root_generation:q40}\tlevel: {extent_root_level:b154}
                        \t\tbackup_fs_root:\t\t{fs_root:q48}\tgen: {fs_root_generation:q56}\tlevel: {fs_root_level:b155}
                        \t\tbackup_dev_root:\t{device_root:q64}\tgen: {device_root_generation:q72}\tlevel: {device_root_level:b156}
                        \t\tcsum_root:\t{:q80}\tgen: {csum_root_generation:q88}\tlevel: {csum_root_level:b157}
                        \t\tbackup_total_bytes:\t{total_bytes:q96}
                        \t\tbackup_bytes_used:\t{bytes_used:q104}
                        \t\tbackup_num_devices:\t{num_devices:q112}

                        """, slot));
            }
        }
    }
}
