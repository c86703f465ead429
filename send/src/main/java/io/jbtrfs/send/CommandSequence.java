package io.jbtrfs.send;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.CommandEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One run through a stream's steps: the names, then each file in inode order, then the directories' attributes. */
final class CommandSequence {
    private static final int PIECES_PER_CHECK = 1024;

    private final SnapshotPair comparison;
    private final NamePlan names;
    private final @Nullable AddressGuard guard;
    private final DataCommands.Context context;
    private final AttributeCommands attributes;
    private final CloneFinder clones;
    private final InodeWalk walk;
    private final List<Piece> unconfirmed = new ArrayList<>();

    /** Without a guard, the steps are good only for counting. */
    CommandSequence(
            SnapshotPair comparison,
            NamePlan names,
            List<Snapshot> sources,
            SendOptions options,
            @Nullable AddressGuard guard)
            throws IOException {
        Snapshot snapshot = comparison.after();
        this.comparison = comparison;
        this.names = names;
        this.guard = guard;
        context = new DataCommands.Context(
                options, new CommandEncoder(options.protocol()), snapshot.subvolume(), snapshot.sectorSize());
        attributes = new AttributeCommands(options.protocol());
        clones = new CloneFinder(new CloneOrigin(snapshot, names.paths()), sources);
        walk = new InodeWalk(comparison);
    }

    void run(StepSink out, SendPosition from) throws IOException {
        out.add(opening());
        List<Command> steps = names.steps();
        for (int step = (int) from.step(); step < steps.size(); step++) {
            out.named(step);
            out.add(steps.get(step));
        }
        out.named(steps.size());
        long number = walk.numberFrom(0);
        for (; number < from.inode(); number = walk.numberFrom(number + 1)) {
            recall(walk.current(number));
        }
        if (from.offset() > 0) {
            // It has been written to, so it must be finished even if it no longer seems to differ.
            file(walk.load(from.inode()), from.offset(), out);
            number = walk.numberFrom(from.inode() + 1);
        }
        for (; number != InodeRanges.NONE; number = walk.numberFrom(number + 1)) {
            out.reached(number, 0);
            file(walk.current(number), 0, out);
        }
        out.reached(InodeRanges.NONE, 0);
        for (NamePlan.ChangedDirectory directory : names.directories()) {
            attributes.beforeData(directory.path().bytes(), directory.before(), directory.after(), out);
            attributes.afterData(directory.path().bytes(), directory.before(), directory.after(), true, out);
        }
    }

    private Command opening() {
        Subvolume subvolume = context.subvolume();
        Bytes name = Objects.requireNonNullElse(context.options().name(), subvolume.name())
                .bytes();
        Snapshot parent = comparison.before();
        return parent == null
                ? new Command.Subvol(name, subvolume.streamUuid(), subvolume.ctransid())
                : new Command.Snapshot(
                        name,
                        subvolume.streamUuid(),
                        subvolume.ctransid(),
                        parent.subvolume().streamUuid(),
                        parent.subvolume().ctransid());
    }

    /** For a file that has arrived: later ones can clone from it. */
    private void recall(InodePair pair) throws IOException {
        Inode file = pair.after();
        if (file != null && file.item().type() == FileType.REGULAR) {
            FileDelta.walk(
                    pair.predecessor(),
                    file,
                    walk,
                    context.sectorSize(),
                    piece -> clones.refine(file.number(), piece, _ -> {}));
        }
    }

    private void file(InodePair pair, long from, StepSink out) throws IOException {
        Inode before = pair.predecessor();
        Inode file = pair.after();
        if (file == null || file.isDirectory()) {
            return;
        }
        Bytes path = names.paths().of(file).bytes();
        if (from == 0) {
            if (before == null) {
                create(path, file, out);
            }
            attributes.beforeData(path, before, file, out);
        }
        boolean written = file.item().type() == FileType.REGULAR && contents(path, before, file, from, out);
        attributes.afterData(path, before, file, written, out);
    }

    private void create(Bytes path, Inode file, StepSink out) throws IOException {
        InodeItem item = file.item();
        out.add(
                switch (item.type()) {
                    case REGULAR -> new Command.Mkfile(path, file.number());
                    case DIRECTORY -> throw new IllegalStateException("the name plan creates the directories");
                    case SYMLINK -> new Command.Symlink(path, file.number(), file.readTarget(walk.afterItems()));
                    case FIFO -> new Command.Mkfifo(path, file.number());
                    case SOCKET -> new Command.Mksock(path, file.number());
                    case CHARACTER_DEVICE, BLOCK_DEVICE ->
                        new Command.Mknod(
                                path,
                                file.number(),
                                item.device().toStream(),
                                item.type().modeBits() | item.permissions());
                });
        for (int i = 1; i < file.links().size(); i++) {
            out.add(new Command.Link(names.paths().of(file.links().get(i)).bytes(), path));
        }
    }

    private boolean contents(Bytes path, @Nullable Inode before, Inode file, long from, StepSink out)
            throws IOException {
        DataCommands commands = new DataCommands(
                context, path, file, before == null ? 0 : before.item().size(), from, out);
        Piece.Sink collect = piece -> {
            if (piece.end() > from) {
                unconfirmed.add(piece);
            }
            if (unconfirmed.size() == PIECES_PER_CHECK) {
                release(file, commands);
            }
        };
        FileDelta.walk(
                before,
                file,
                walk,
                context.sectorSize(),
                context.options().noData() ? collect : piece -> clones.refine(file.number(), piece, collect));
        release(file, commands);
        return commands.finish();
    }

    private void release(Inode file, DataCommands commands) throws IOException {
        if (guard != null) {
            guard.confirm(file.number(), unconfirmed, comparison.before());
        }
        for (Piece piece : unconfirmed) {
            commands.add(piece);
        }
        unconfirmed.clear();
    }
}
