package io.jbtrfs.receive;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.model.Volume;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import io.jbtrfs.stream.StreamReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One subvolume, from its first command until it is published, salvaged or discarded. */
final class Reception implements Closeable {
    interface Errors {
        /** Returns if the error is tolerated. */
        void report(IOException error) throws IOException;
    }

    private final Identity identity;
    private final HostPath location;
    private final @Nullable Subvolume parent;
    private final Draft draft;
    private final Applier applier;
    private final Errors errors;

    /** Stock makes each inode under a temporary name and renames it at once. Holding the first back saves the second. */
    private @Nullable Command heldCreation;

    private long heldOffset;

    Reception(
            Volume volume,
            Identity identity,
            long parentTransid,
            @Nullable PartialTransfer partial,
            ReceiveOptions options,
            ExtentCodec codec,
            Errors errors)
            throws IOException {
        SourceLookup lineage = new SourceLookup(volume);
        UUID parentUuid = identity.parentUuid();
        this.identity = identity;
        this.location = volume.location().resolve(identity.name());
        this.errors = errors;
        try {
            parent = parentUuid == null ? null : lineage.parent(parentUuid, parentTransid);
        } catch (IOException e) {
            throw new IOException("cannot receive '" + location + "': " + e.getMessage(), e);
        }
        draft = partial == null ? volume.begin(identity, parent) : volume.resume(partial);
        applier = new Applier(draft, identity, lineage, options, codec);
    }

    Identity identity() {
        return identity;
    }

    /** Only an incremental has inodes that are not in memory. */
    void lookAhead(StreamReader reader) {
        if (parent != null) {
            reader.previewPaths(draft::expect);
        }
    }

    void apply(Command command, long offset) throws IOException {
        if (heldCreation != null && command instanceof Command.Rename rename && createAtTarget(heldCreation, rename)) {
            heldCreation = null;
            return;
        }
        flush();
        if (command instanceof Command.Mkfile || command instanceof Command.Mkdir) {
            heldCreation = command;
            heldOffset = offset;
        } else {
            applyNow(command, offset);
        }
    }

    private boolean createAtTarget(Command creation, Command.Rename rename) {
        if (!creation.path().equals(rename.path())) {
            return false;
        }
        try {
            BytePath.parse(creation.path());
            applier.apply(
                    creation instanceof Command.Mkdir
                            ? new Command.Mkdir(rename.to(), 0)
                            : new Command.Mkfile(rename.to(), 0));
            return true;
        } catch (IOException _) {
            // The rename may replace something. If it is an error, the two commands will say so themselves.
            return false;
        }
    }

    private void flush() throws IOException {
        Command creation = heldCreation;
        heldCreation = null;
        if (creation != null) {
            applyNow(creation, heldOffset);
        }
    }

    private void applyNow(Command command, long offset) throws IOException {
        try {
            applier.apply(command);
        } catch (IOException e) {
            String cause = describe(command, offset) + e.getMessage();
            errors.report(
                    e instanceof TreeMismatchException && parent != null
                            ? new AdvisedException(
                                    cause + "; the parent '" + parent.location() + "' does not fit this stream",
                                    e,
                                    new Advice.InCommand("receive", "send again without -p"))
                            : new IOException(cause, e));
        }
    }

    /** The start of an error message. */
    String describe(Command command, long offset) {
        String path = command.path().isEmpty() ? "." : command.path().toString();
        return "cannot receive '" + location + "': " + Commands.nameOf(command) + " '"
                + (path.length() > 1000 ? path.substring(0, 1000) + "..." : path) + "' at stream offset " + offset
                + ": ";
    }

    void checkpoint(Bytes token) throws IOException {
        flush();
        try {
            draft.checkpoint(token);
        } catch (IOException e) {
            throw new IOException("cannot checkpoint '" + location + "': " + e.getMessage(), e);
        }
    }

    /** Applies what is held back. */
    void complete() throws IOException {
        flush();
    }

    Omissions publish(long offset) throws IOException {
        try {
            draft.publish();
        } catch (NameTakenException e) {
            throw e;
        } catch (IOException e) {
            throw new IOException(
                    "cannot receive '" + location + "': end at stream offset " + offset
                            + ": writing it to disk failed: " + e.getMessage(),
                    e);
        }
        return applier.omissions();
    }

    Name salvage() throws IOException {
        return draft.salvage();
    }

    @Override
    public void close() throws IOException {
        draft.close();
    }
}
