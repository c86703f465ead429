package io.jbtrfs.archive;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads every stored byte of one snapshot, and checks its checksum and, if a key allows, its commands. */
final class StoredStreamCheck {
    private StoredStreamCheck() {}

    /** A stream is opened if it is not encrypted, or if one of the keys fits. */
    record Result(boolean opened, @Nullable Trouble damage) {}

    /** A failure to read is thrown, since it proves nothing. */
    static Result of(Store store, ArchivedSnapshot snapshot, AgeFormat.@Nullable Identities identities)
            throws IOException {
        try (StoredBytes stored = new StoredBytes(store, snapshot);
                Unpacker unpacker =
                        new Unpacker(snapshot, stored, "'" + snapshot.files().getFirst() + "'")) {
            try {
                return new Result(check(unpacker, stored, identities), null);
            } catch (DamagedException e) {
                Trouble.Kind kind = snapshot.manifest() != null && stored.isIntact()
                        ? Trouble.Kind.WRONG_STREAM
                        : Trouble.Kind.WRONG_BYTES;
                return new Result(false, new Trouble(kind, String.valueOf(e.getMessage())));
            }
        }
    }

    /** False if only the checksum could be checked. */
    private static boolean check(Unpacker unpacker, StoredBytes stored, AgeFormat.@Nullable Identities identities)
            throws IOException {
        try {
            unpacker.open(identities);
        } catch (AgeFormat.WrongKeyException _) {
            // A damaged header looks the same as a missing key.
            try {
                stored.requireIntact();
            } catch (DamagedException e) {
                throw unpacker.explain(e);
            }
            return false;
        }
        try (ExtentCodec codec = new ExtentCodec()) {
            for (Command command; (command = unpacker.next()) != null; ) {
                try {
                    BytePath.parse(command.path());
                    if (command instanceof Command.EncodedWrite write) {
                        codec.decode(
                                write.range().encoding(),
                                write.data(),
                                write.range().decodedSize());
                    }
                } catch (DamagedException | MalformedPathException e) {
                    throw unpacker.explain(e);
                }
            }
        }
        return true;
    }
}
