package io.jbtrfs.stream;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds what would stop any receiver: bad framing or checksums, paths that leave the subvolume, and compressed data that
 * does not decode. Whether the commands fit their parent and each other shows only when they are applied.
 */
public final class StreamCheck {
    /** The most clone sources that one subvolume may name. */
    public static final int MAX_CLONE_SOURCES = 65_536;

    private final StreamReader reader;
    private final ExtentCodec codec;
    private final Consumer<StreamSummary> results;
    private @Nullable Tally tally;
    private long shareStart;

    private StreamCheck(StreamReader reader, ExtentCodec codec, Consumer<StreamSummary> results) {
        this.reader = reader;
        this.codec = codec;
        this.results = results;
    }

    /**
     * Reads all streams, and reports each subvolume once it has proved whole.
     *
     * @throws StreamException at the first fault
     */
    public static void run(StreamReader reader, Consumer<StreamSummary> results) throws IOException {
        try (ExtentCodec codec = new ExtentCodec()) {
            StreamCheck check = new StreamCheck(reader, codec, results);
            while (reader.nextStream()) {
                check.checkStream();
            }
        }
    }

    private void checkStream() throws IOException {
        Command command;
        do {
            command = reader.next();
            try {
                check(command);
            } catch (DamagedException | MalformedPathException e) {
                throw StreamException.refusing(reader.commandOffset(), command, e);
            }
        } while (!(command instanceof Command.End));
    }

    private void check(Command command) throws DamagedException, MalformedPathException {
        switch (command) {
            case Command.Subvol c -> start(c, c.uuid(), c.transid(), null);
            case Command.Snapshot c ->
                start(c, c.uuid(), c.transid(), new StreamSummary.Parent(c.parentUuid(), c.parentTransid()));
            default -> checkContent(command);
        }
        if (tally == null) {
            throw new DamagedException("no subvolume has been started");
        }
        tally.add(command);
        if (command instanceof Command.End) {
            finish(reader.offset());
        }
    }

    private void checkContent(Command command) throws DamagedException, MalformedPathException {
        BytePath.parse(command.path());
        switch (command) {
            case Command.Rename c -> BytePath.parse(c.to());
            case Command.Link c -> BytePath.parse(c.existing());
            case Command.Clone c -> BytePath.parse(c.sourcePath());
            case Command.EncodedWrite c -> {
                EncodedRange range = c.range();
                codec.decode(range.encoding(), c.data(), range.decodedSize());
            }
            default -> {}
        }
    }

    private void start(Command command, UUID uuid, long transid, StreamSummary.@Nullable Parent parent)
            throws MalformedPathException {
        finish(reader.commandOffset());
        Name.parse(command.path());
        tally = new Tally(command.path(), uuid, transid, parent);
    }

    private void finish(long end) {
        if (tally != null) {
            results.accept(tally.summary(reader.version(), end - shareStart));
            shareStart = end;
            tally = null;
        }
    }

    private static final class Tally {
        private final Bytes name;
        private final UUID uuid;
        private final long transid;
        private final StreamSummary.@Nullable Parent parent;
        private final Set<UUID> cloneSources = new LinkedHashSet<>();
        private long commands;
        private long written;
        private long decoded;
        private long encoded;
        private long cloned;
        private long omitted;

        Tally(Bytes name, UUID uuid, long transid, StreamSummary.@Nullable Parent parent) {
            this.name = name;
            this.uuid = uuid;
            this.transid = transid;
            this.parent = parent;
        }

        void add(Command command) throws DamagedException {
            commands++;
            switch (command) {
                case Command.Write c -> written += c.data().remaining();
                case Command.EncodedWrite c -> {
                    decoded += c.length();
                    encoded += c.data().remaining();
                }
                case Command.Clone c -> {
                    cloned = sum(cloned, c.length());
                    addSource(c.sourceUuid());
                }
                case Command.UpdateExtent c -> omitted = sum(omitted, c.length());
                default -> {}
            }
        }

        StreamSummary summary(int version, long streamBytes) {
            return new StreamSummary(
                    version,
                    name,
                    uuid,
                    transid,
                    parent,
                    List.copyOf(cloneSources),
                    new StreamSummary.Totals(commands, streamBytes, written, decoded, encoded, cloned, omitted));
        }

        private void addSource(UUID source) throws DamagedException {
            boolean implied = source.equals(uuid) || (parent != null && source.equals(parent.uuid()));
            if (!implied && cloneSources.add(source) && cloneSources.size() > MAX_CLONE_SOURCES) {
                throw new DamagedException("the stream names more than " + MAX_CLONE_SOURCES + " clone sources");
            }
        }

        private static long sum(long total, long unsigned) {
            return unsigned < 0 || total + unsigned < 0 ? Long.MAX_VALUE : total + unsigned;
        }
    }
}
