package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.CommandEncoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stream that turns a parent, or nothing, into a snapshot. The snapshots stay the caller's. One thread at a time. */
public final class SendPlan {
    /** Changes if a {@link SendPosition} ever comes to mean something else. */
    public static final int POSITION_VERSION = 1;

    private final SnapshotPair comparison;
    private final List<Snapshot> sources;
    private final SendOptions options;
    private final LayoutWatch watch;
    private final NamePlan names;

    private SendPlan(Snapshot snapshot, @Nullable Snapshot parent, List<Snapshot> sources, SendOptions options)
            throws IOException {
        this.sources = sources;
        this.options = options;
        watch = new LayoutWatch(
                Stream.concat(Stream.of(snapshot), sources.stream()).toList());
        comparison = SnapshotPair.of(parent, snapshot);
        names = NamePlan.of(comparison);
    }

    /** Plans the names. It reads no file data. The parent is a clone source too. */
    public static SendPlan of(
            Snapshot snapshot, @Nullable Snapshot parent, List<Snapshot> cloneSources, SendOptions options)
            throws IOException {
        List<Snapshot> sources =
                Stream.concat(Stream.ofNullable(parent), cloneSources.stream()).toList();
        for (Snapshot source : sources) {
            SnapshotPair.requireSameFilesystem(source, snapshot);
        }
        return new SendPlan(snapshot, parent, sources, options);
    }

    /** The size of the stream, unless a balance gets in between. It reads no file data. */
    public long estimateBytes() throws IOException {
        StepSizes sizes = new StepSizes(new CommandEncoder(options.protocol()));
        new CommandSequence(comparison, names, sources, options, null).run(sizes, SendPosition.START);
        return StepSizes.HEADER + sizes.total() + sizes.sizeOf(new Step.Ready(new Command.End()));
    }

    /** The nested subvolumes that the stream leaves out: all for a full send, else those in directories that changed. */
    public List<BytePath> nestedSubvolumes() throws IOException {
        List<BytePath> nested = new ArrayList<>();
        ItemCursor entries = comparison.after().items();
        for (NamePlan.ChangedDirectory directory : names.directories()) {
            long inode = directory.after().number();
            for (boolean more = entries.seek(inode, ItemType.DIR_INDEX, 0);
                    more && entries.isAt(inode, ItemType.DIR_INDEX);
                    more = entries.next()) {
                if (DirectoryEntry.inodeOf(entries) == 0) {
                    nested.add(directory
                            .path()
                            .resolve(Name.parse(
                                    DirectoryEntry.readAll(entries).getFirst().name())));
                }
            }
        }
        Collections.sort(nested);
        return nested;
    }

    /** Whether a stream of this plan can have come to the position. */
    public boolean accepts(SendPosition position) throws IOException {
        int steps = names.steps().size();
        if (position.inode() == 0) {
            return position.step() >= 0 && position.step() <= steps && position.offset() == 0;
        }
        if (position.step() != steps || position.inode() < ObjectId.TOP_DIRECTORY || position.offset() < 0) {
            return false;
        }
        return position.offset() == 0
                || Inode.find(comparison.after().items(), position.inode())
                        .filter(file -> file.item().type() == FileType.REGULAR
                                && position.offset() < file.item().size())
                        .isPresent();
    }

    /** Writes a whole stream. */
    public void writeTo(StreamSink sink) throws IOException {
        writePartTo(sink, true, true);
    }

    /** Writes one of several subvolumes that share a header and an END. */
    public void writePartTo(StreamSink sink, boolean first, boolean last) throws IOException {
        write(sink, SendPosition.START, first, last);
    }

    /** Writes a stream that has only the subvolume's first command and what follows the position. */
    public void resumeTo(StreamSink sink, SendPosition from) throws IOException {
        if (!accepts(from)) {
            throw new IOException(from + " is not in the stream of '"
                    + comparison.after().subvolume().location() + "'");
        }
        write(sink, from, true, true);
    }

    private void write(StreamSink sink, SendPosition from, boolean header, boolean end) throws IOException {
        CommandEncoder encoder = new CommandEncoder(options.protocol());
        try (Pipeline pipeline = new Pipeline(comparison.after(), encoder, sink, header);
                AddressGuard guard = new AddressGuard(watch, comparison.after())) {
            new CommandSequence(comparison, names, sources, options, guard).run(pipeline, from);
            pipeline.drain();
        }
        // What follows tells the receiver that the subvolume is good.
        watch.requireUnchanged();
        if (end) {
            ByteBuffer out = ByteBuffer.allocateDirect(encoder.sizeOf(new Command.End()));
            encoder.encode(new Command.End(), out);
            sink.write(out.flip(), null);
        }
    }
}
