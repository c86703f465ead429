package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.maintenance.Profile;
import io.jbtrfs.model.Key;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Gives the words for the parts of keys, and for flags. */
public final class KeyNames {
    private static final Map<Long, String> TYPES = table("""
            1 INODE_ITEM 12 INODE_REF 13 INODE_EXTREF 24 XATTR_ITEM 36 VERITY_DESC_ITEM 37 VERITY_MERKLE_ITEM 48 ORPHAN_ITEM
            60 DIR_LOG_ITEM 72 DIR_LOG_INDEX 84 DIR_ITEM 96 DIR_INDEX 108 EXTENT_DATA 128 EXTENT_CSUM 132 ROOT_ITEM
            144 ROOT_BACKREF 156 ROOT_REF 168 EXTENT_ITEM 169 METADATA_ITEM 176 TREE_BLOCK_REF 178 EXTENT_DATA_REF
            182 SHARED_BLOCK_REF 184 SHARED_DATA_REF 192 BLOCK_GROUP_ITEM 198 FREE_SPACE_INFO 199 FREE_SPACE_EXTENT
            200 FREE_SPACE_BITMAP 204 DEV_EXTENT 216 DEV_ITEM 228 CHUNK_ITEM 240 QGROUP_STATUS 242 QGROUP_INFO
            244 QGROUP_LIMIT 246 QGROUP_RELATION 248 TEMPORARY_ITEM 249 PERSISTENT_ITEM 250 DEV_REPLACE
            251 UUID_KEY_SUBVOL 252 UUID_KEY_RECEIVED_SUBVOL 253 STRING_ITEM""");
    private static final Map<Long, String> OBJECTS = table("""
            1 ROOT_TREE 2 EXTENT_TREE 3 CHUNK_TREE 4 DEV_TREE 5 FS_TREE 6 ROOT_TREE_DIR 7 CSUM_TREE 8 QUOTA_TREE 9 UUID_TREE
            10 FREE_SPACE_TREE 11 BLOCK_GROUP_TREE -1 -1 -4 BALANCE -5 ORPHAN -6 TREE_LOG -7 LOG_FIXUP -8 TREE_RELOC
            -9 DATA_RELOC_TREE -10 EXTENT_CSUM -11 FREE_SPACE -12 FREE_INO -255 MULTIPLE""");
    private static final Map<Long, String> TREES = table("""
            1 root 2 extent 3 chunk 4 device 5 fs 6 directory 7 checksum 8 quota 9 uuid 10 free_space 11 block_group
            -6 log -7 log_fixup -8 reloc -9 data_reloc""");
    private static final Map<String, Long> ALIASES =
            Map.of("dev", 4L, "csum", 7L, "tree_log", -6L, "tree_log_fixup", -7L, "tree_reloc", -8L);

    private KeyNames() {}

    private static Map<Long, String> table(String pairs) {
        String[] words = pairs.split("\\s+", -1);
        Map<Long, String> table = new HashMap<>();
        for (int i = 0; i < words.length; i += 2) {
            table.put(Long.parseLong(words[i]), words[i + 1]);
        }
        return Map.copyOf(table);
    }

    /** Takes a number, or a name such as extent, EXTENT_TREE or BTRFS_EXTENT_TREE_OBJECTID. */
    public static Optional<Long> treeId(String text) {
        if (text.matches("[0-9]{1,20}") && new BigInteger(text).bitLength() <= Long.SIZE) {
            return Optional.of(Long.parseUnsignedLong(text));
        }
        String name = text.toLowerCase(Locale.ROOT).replace('-', '_').replaceAll("^btrfs_|(_tree)?(_objectid)?$", "");
        return TREES.entrySet().stream()
                .filter(tree -> tree.getValue().equals(name))
                .map(Map.Entry::getKey)
                .findFirst()
                .or(() -> Optional.ofNullable(ALIASES.get(name)));
    }

    static String treeTitle(long id) {
        return TREES.getOrDefault(id, "file").replace('_', ' ') + " tree";
    }

    static Description.Shown tree(long id) {
        return new Description.Shown(id, objectId(id, 0));
    }

    static String type(int type) {
        return TYPES.getOrDefault((long) type, "UNKNOWN." + type);
    }

    static Description.Shown shown(Key key) {
        String type = key.type() == 0 && key.objectId() == TreeId.SPACE_CACHE_ITEMS ? "UNTYPED" : type(key.type());
        String offset = switch (type) {
            case "QGROUP_RELATION", "QGROUP_INFO", "QGROUP_LIMIT" -> new QgroupId(key.offset()).toString();
            case "UUID_KEY_SUBVOL", "UUID_KEY_RECEIVED_SUBVOL" -> String.format("0x%016x", key.offset());
            case "ROOT_ITEM" ->
                key.objectId() == TreeId.RELOCATION ? objectId(key.offset(), 0) : Long.toUnsignedString(key.offset());
            default -> Long.toUnsignedString(key.offset());
        };
        return new Description.Shown(key, "(" + objectId(key.objectId(), key.type()) + " " + type + " " + offset + ")");
    }

    static String objectId(long id, int type) {
        String plain = Long.toUnsignedString(id);
        String named = OBJECTS.getOrDefault(id, plain);
        return switch (type(type)) {
            case "DEV_EXTENT" -> plain;
            case "QGROUP_RELATION" -> new QgroupId(id).toString();
            case "UUID_KEY_SUBVOL", "UUID_KEY_RECEIVED_SUBVOL" -> String.format("0x%016x", id);
            case "PERSISTENT_ITEM" -> id == 0 ? "DEV_STATS" : plain;
            case "DEV_ITEM" -> id == TreeId.DEVICE_ITEMS ? "DEV_ITEMS" : named;
            case "CHUNK_ITEM" -> id == TreeId.CHUNK_ITEMS ? "FIRST_CHUNK_TREE" : named;
            default -> named;
        };
    }

    /** The bits are named in order. A word such as 8=NAME skips ahead. */
    static List<String> flags(long flags, String names) {
        List<String> set = new ArrayList<>();
        long unknown = flags;
        int bit = 0;
        for (String word : names.split(" ", -1)) {
            int equals = word.indexOf('=');
            bit = equals < 0 ? bit : Integer.parseInt(word.substring(0, equals));
            if ((flags >>> bit & 1) != 0) {
                set.add(word.substring(equals + 1));
            }
            unknown &= ~(1L << bit++);
        }
        if (unknown != 0) {
            set.add("UNKNOWN: 0x" + Long.toHexString(unknown));
        }
        return set;
    }

    /** As in ON|INCONSISTENT. */
    static Description.Shown words(long flags, String names) {
        return new Description.Shown(flags, String.join("|", flags(flags, names)));
    }

    /** As in 0x1(RDONLY). */
    static Description.Shown hexAndWords(long flags, String names) {
        return new Description.Shown(
                flags,
                "0x" + Long.toHexString(flags) + "("
                        + (flags == 0 ? "none" : words(flags, names).text()) + ")");
    }

    static Description.Shown blockGroupFlags(long flags) {
        return new Description.Shown(
                flags,
                words(flags & 7, "DATA SYSTEM METADATA").text() + "|"
                        + Profile.of(flags).label());
    }
}
