package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A directory that holds subvolumes. One thread at a time. Nothing at or below a reserved name is ever shown. */
public interface Volume extends Closeable {
    HostPath location();

    /** The subvolumes directly in the directory, writable ones too, by name. */
    List<Subvolume> list() throws IOException;

    /** Whether anything at all has this name in the directory. */
    boolean contains(Name name) throws IOException;

    /** Every subvolume in the volume's {@link Reach} that was received as this UUID, then the one that owns it. */
    List<Subvolume> find(UUID uuid) throws IOException;

    /** Whether a received subvolume is known to have been made writable and changed since. */
    boolean wasEdited(Subvolume replica) throws IOException;

    /** Whether a snapshot is an original in spite of its receipt, as {@link InheritedReceipts} decides. */
    default boolean isOriginalDespiteReceipt(Subvolume snapshot) throws IOException {
        return false;
    }

    /**
     * When the top directory of a subvolume from {@link #list} was born, or zero if that is unknown. A snapshot inherits
     * it, so it still connects subvolumes when those between them have been deleted.
     */
    default Timestamp birthOf(Subvolume subvolume) throws IOException {
        return Timestamp.ZERO;
    }

    /** Opens a read-only subvolume that {@link #list} or {@link #find} gave. Close it before the volume. */
    Snapshot open(Subvolume subvolume) throws IOException;

    /**
     * Starts a subvolume, empty or as a copy of a parent that {@link #find} gave. It first clears away the drafts of
     * receivers that have died, but no partial transfer.
     *
     * @throws NameTakenException if the name exists
     */
    Draft begin(Identity identity, @Nullable Subvolume parent) throws IOException;

    /** Whether its drafts can {@linkplain Draft#checkpoint checkpoint}. If not, an interrupted transfer starts again. */
    default boolean canCheckpoint() {
        return true;
    }

    /** The drafts that have a checkpoint. */
    List<PartialTransfer> partialTransfers() throws IOException;

    /** The draft exactly as it was at its last checkpoint. Fails if a live receiver has it. */
    Draft resume(PartialTransfer partial) throws IOException;

    /** Fails if a live receiver has it. */
    void discard(PartialTransfer partial) throws IOException;

    /**
     * Takes a read-only snapshot, durably, of a subvolume on the same filesystem. It inherits no receipt from a writable
     * one.
     */
    Subvolume takeSnapshot(Subvolume source, Name name) throws IOException;

    /** Deletes a subvolume directly in the directory. */
    void delete(Name name) throws IOException;

    long freeBytes() throws IOException;

    /** Where parents and clone sources may come from. */
    enum Reach {
        /** Anywhere on the mount, or in the image. */
        MOUNT,
        /** Only below the directory. */
        DIRECTORY
    }
}
