package io.jbtrfs.receive;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Volume;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import io.jbtrfs.stream.StreamException;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Applies streams to a volume, all or nothing for each subvolume. The volume and the channel stay the caller's. */
public final class Receiver {
    private final Volume volume;
    private final ReceiveOptions options;
    private final ReceiveListener listener;

    /** Held while the volume is being changed, and not while waiting for input, so that an abort gets in between. */
    private final ReentrantLock lock = new ReentrantLock();

    private volatile boolean aborted;
    private @Nullable Reception reception;
    private final List<String> salvaged = new ArrayList<>();
    private int errors;
    private int errorsBeforeSubvolume;
    private int subvolumes;

    public Receiver(Volume volume, ReceiveOptions options, ReceiveListener listener) {
        this.volume = volume;
        this.options = options;
        this.listener = listener;
    }

    /** Receives every subvolume of every stream in the input. It returns only if all are published. */
    public void receive(ReadableByteChannel input) throws IOException {
        run(input, null, Checkpoints.NONE, Integer.MAX_VALUE);
    }

    /** Receives exactly one subvolume, going on from a partial transfer if one is given. */
    public void receive(ReadableByteChannel input, @Nullable PartialTransfer resume, Checkpoints checkpoints)
            throws IOException {
        run(input, resume, checkpoints, 1);
    }

    /** From any thread: discards the draft, back to its last checkpoint, and makes the receive fail. */
    public void abort() throws IOException {
        aborted = true;
        lock.lock();
        try {
            discard();
        } finally {
            lock.unlock();
        }
    }

    private record Transfer(
            StreamReader reader,
            ExtentCodec codec,
            @Nullable PartialTransfer resume,
            Checkpoints checkpoints,
            int mostSubvolumes) {}

    private void run(
            ReadableByteChannel input, @Nullable PartialTransfer resume, Checkpoints checkpoints, int mostSubvolumes)
            throws IOException {
        errors = 0;
        subvolumes = 0;
        salvaged.clear();
        StreamReader reader = options.stopAtEnd() ? StreamReader.exact(input) : new StreamReader(input);
        try (ExtentCodec codec = new ExtentCodec()) {
            Transfer transfer = new Transfer(reader, codec, resume, checkpoints, mostSubvolumes);
            while (reader.nextStream()) {
                receiveStream(transfer);
                if (options.stopAtEnd() || mostSubvolumes == 1) {
                    break;
                }
            }
        } catch (IOException e) {
            throw giveUp(e);
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, this::abort);
            throw e;
        }
        if (errors > 0) {
            throw new IOException(
                    errors + (errors == 1 ? " error was" : " errors were") + " tolerated" + salvageNote());
        }
    }

    private void receiveStream(Transfer transfer) throws IOException {
        Command command = null;
        while (!(command instanceof Command.End)) {
            try {
                command = transfer.reader().next();
            } catch (StreamException e) {
                if (!e.isSkippable() || reception == null) {
                    throw e;
                }
                report(e);
                continue;
            }
            lock.lock();
            try {
                if (aborted) {
                    throw new InterruptedIOException("the receive into '" + volume.location() + "' was interrupted");
                }
                apply(command, transfer);
            } finally {
                lock.unlock();
            }
        }
    }

    private void apply(Command command, Transfer transfer) throws IOException {
        long offset = transfer.reader().commandOffset();
        listener.applying(command);
        if (command instanceof Command.Subvol full) {
            begin(new Identity(nameOf(full, offset), full.uuid(), full.transid(), null), 0, transfer);
        } else if (command instanceof Command.Snapshot incremental) {
            begin(
                    new Identity(
                            nameOf(incremental, offset),
                            incremental.uuid(),
                            incremental.transid(),
                            incremental.parentUuid()),
                    incremental.parentTransid(),
                    transfer);
        } else if (reception == null) {
            throw new DamagedException(
                    Commands.describe(command) + " at stream offset " + offset + ": no subvolume has begun");
        } else if (command instanceof Command.End) {
            finish(offset);
        } else if (command instanceof Command.UpdateExtent) {
            IOException refusal = new IOException(
                    reception.describe(command, offset)
                            + "the stream was made with 'send --no-data', so it is no backup; read it with 'jbtrfs receive --dump', or compare snapshots with 'jbtrfs diff'");
            Cleanup.after(refusal, this::discard);
            throw refusal;
        } else {
            reception.lookAhead(transfer.reader());
            reception.apply(command, offset);
            Bytes token = transfer.checkpoints().tokenAt(transfer.reader().offset());
            if (token != null && errors == 0 && volume.canCheckpoint()) {
                reception.checkpoint(token);
            }
        }
    }

    private static Name nameOf(Command opening, long offset) throws IOException {
        String where = Commands.nameOf(opening) + " at stream offset " + offset + ": ";
        Name name;
        try {
            name = Name.parse(opening.path());
        } catch (MalformedPathException e) {
            throw new DamagedException(where + "the name " + e.getMessage(), e);
        }
        if (name.isReserved()) {
            throw new DamagedException(
                    where + "names like '" + name + "' are reserved for drafts; rename the snapshot");
        }
        return name;
    }

    private void begin(Identity identity, long parentTransid, Transfer transfer) throws IOException {
        long offset = transfer.reader().commandOffset();
        PartialTransfer resume = transfer.resume();
        if (++subvolumes > transfer.mostSubvolumes()) {
            throw new DamagedException("'" + identity.name() + "' at stream offset " + offset
                    + " is a second subvolume, where one was expected");
        }
        finish(offset);
        if (identity.uuid().equals(new UUID(0, 0))) {
            throw new DamagedException("'" + identity.name() + "' at stream offset " + offset + " has no UUID");
        }
        // The transid is left out: deduplication raises it without changing anything.
        if (resume != null
                && !resume.identity()
                        .equals(new Identity(
                                identity.name(),
                                identity.uuid(),
                                resume.identity().transid(),
                                identity.parentUuid()))) {
            throw new IOException("the stream of '" + identity.name() + "' does not continue the partial transfer of '"
                    + resume.identity().name() + "'");
        }
        listener.started(identity);
        errorsBeforeSubvolume = errors;
        reception = new Reception(volume, identity, parentTransid, resume, options, transfer.codec(), this::report);
    }

    private void finish(long offset) throws IOException {
        Reception finishing = reception;
        if (finishing == null) {
            return;
        }
        finishing.complete();
        if (errors > errorsBeforeSubvolume) {
            salvage();
            return;
        }
        reception = null;
        try (finishing) {
            listener.published(finishing.identity(), finishing.publish(offset));
        }
    }

    private void report(IOException error) throws IOException {
        if (++errors == options.maxErrors()) {
            throw error;
        }
        listener.tolerated(error);
    }

    private IOException giveUp(IOException cause) {
        lock.lock();
        try {
            if (options.maxErrors() == 1 || aborted) {
                discard();
            } else {
                salvage();
            }
        } catch (IOException e) {
            return new IOException(
                    cause.getMessage() + "; cleaning up failed too (" + e.getMessage()
                            + "), and is left to the next receive",
                    cause);
        } finally {
            lock.unlock();
        }
        return salvaged.isEmpty() ? cause : new IOException(cause.getMessage() + salvageNote(), cause);
    }

    private void salvage() throws IOException {
        try (Reception damaged = reception) {
            reception = null;
            if (damaged != null) {
                salvaged.add("'" + volume.location().resolve(damaged.salvage()) + "'");
            }
        }
    }

    private String salvageNote() {
        return salvaged.isEmpty()
                ? ""
                : "; what arrived is kept as " + String.join(" and ", salvaged) + ", writable and not marked received";
    }

    private void discard() throws IOException {
        Reception unfinished = reception;
        reception = null;
        if (unfinished != null) {
            unfinished.close();
        }
    }
}
