package io.jbtrfs.kernel.plain;

import io.jbtrfs.kernel.draft.ConfinedTree;
import io.jbtrfs.kernel.draft.SmallFiles;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The contents of the file NAME.jbtrfs, which says what the plain directory NAME beside it was received as. It is
 * described in docs/formats.md.
 *
 * @param fingerprint of the tree as it was received, to tell whether it can still serve as a parent
 */
record PlainIdentity(UUID uuid, long transid, String fingerprint) {
    private static final Bytes SUFFIX = Bytes.of(".jbtrfs");
    private static final Pattern FORM = Pattern.compile(
            "jbtrfs-plain 1\nuuid ([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\ntransid ([0-9]{1,20})\nfingerprint ([0-9a-f]{64})\n");

    static Name fileOf(Name directory) throws IOException {
        int longest = Name.MAX_LENGTH - SUFFIX.length();
        if (directory.bytes().length() > longest) {
            throw new IOException(
                    "the name '" + directory + "' is too long for --plain, where the limit is " + longest + " bytes");
        }
        return Name.parse(directory.bytes().concat(SUFFIX));
    }

    /** Empty unless the directory has an identity file that we understand. */
    static Optional<PlainIdentity> read(Fd parent, Name directory) throws IOException {
        if (directory.bytes().length() + SUFFIX.length() > Name.MAX_LENGTH
                || parent.entry(fileOf(directory)).statIfExists().isEmpty()) {
            return Optional.empty();
        }
        try {
            Matcher fields = FORM.matcher(
                    SmallFiles.read(parent.entry(fileOf(directory))).toLosslessText());
            return fields.matches()
                    ? Optional.of(new PlainIdentity(
                            UUID.fromString(fields.group(1)), Long.parseUnsignedLong(fields.group(2)), fields.group(3)))
                    : Optional.empty();
        } catch (DamagedException | NumberFormatException _) {
            return Optional.empty();
        }
    }

    Bytes encode() {
        return Bytes.of("jbtrfs-plain 1\nuuid " + uuid + "\ntransid " + Long.toUnsignedString(transid)
                + "\nfingerprint " + fingerprint + "\n");
    }

    /** Covers every path with its type, mode, owner, mtime and size: what an edit changes, and cp -a does not. */
    static String fingerprint(ConfinedTree tree) throws IOException {
        MessageDigest digest = Digests.sha256();
        ByteBuffer fields = ByteBuffer.allocate(44);
        tree.walk((path, stat) -> {
            fields.clear()
                    .putInt(path.bytes().length())
                    .putInt(stat.type().modeBits() | stat.permissions())
                    .putLong(stat.uid())
                    .putLong(stat.gid());
            fields.putLong(stat.mtime().seconds())
                    .putInt(stat.mtime().nanos())
                    .putLong(stat.type() == FileType.DIRECTORY ? 0 : stat.size());
            digest.update(fields.flip());
            digest.update(path.bytes().asBuffer());
        });
        return HexFormat.of().formatHex(digest.digest());
    }
}
