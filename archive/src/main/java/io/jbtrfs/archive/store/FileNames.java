package io.jbtrfs.archive.store;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.Optional;

/** Names a snapshot's files. */
public final class FileNames {
    private static final String MANIFEST = ".json";
    private static final String MARKER = ".damaged";
    private static final String PLAIN = ".btrfs.zst";
    private static final String ENCRYPTED = PLAIN + ".age";
    private static final int LONGEST = Name.MAX_LENGTH - ENCRYPTED.length();

    private FileNames() {}

    public static void requireFit(Name snapshot) throws IOException {
        if (!fits(snapshot)) {
            throw new IOException(
                    "the name '" + snapshot + "' is too long for an archive, where the limit is " + LONGEST + " bytes");
        }
    }

    public static Name manifest(Name snapshot) {
        return Name.of(snapshot.bytes().toLosslessText() + MANIFEST);
    }

    public static Name marker(Name snapshot) {
        return Name.of(snapshot.bytes().toLosslessText() + MARKER);
    }

    public static Optional<Name> snapshotOfMarker(Name file) {
        return without(file, MARKER);
    }

    public static Name stream(Name snapshot, boolean encrypted) {
        return Name.of(snapshot.bytes().toLosslessText() + (encrypted ? ENCRYPTED : PLAIN));
    }

    public static Optional<Name> snapshotOfManifest(Name file) {
        return without(file, MANIFEST).filter(FileNames::fits);
    }

    public static Optional<Name> snapshotOfStream(Name file) {
        return without(file, ENCRYPTED).or(() -> without(file, PLAIN));
    }

    public static Optional<Name> without(Name file, String ending) {
        String text = file.bytes().toLosslessText();
        try {
            return text.endsWith(ending)
                    ? Optional.of(Name.parse(Bytes.of(text.substring(0, text.length() - ending.length()))))
                    : Optional.empty();
        } catch (MalformedPathException _) {
            return Optional.empty();
        }
    }

    private static boolean fits(Name snapshot) {
        return snapshot.bytes().length() <= LONGEST;
    }
}
