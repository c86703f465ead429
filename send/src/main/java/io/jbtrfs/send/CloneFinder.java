package io.jbtrfs.send;

import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Turns data into clones where the receiver has the extent already: from earlier in the stream, or in a source. */
final class CloneFinder {
    private final CloneOrigin self;
    private final int sectorSize;
    private final ExtentIndex sent = new ExtentIndex();
    private final List<SourceExtents> sources = new ArrayList<>();

    CloneFinder(CloneOrigin self, List<Snapshot> cloneSources) throws IOException {
        this.self = self;
        this.sectorSize = self.snapshot().sectorSize();
        // A stream cannot tell apart two snapshots with the same UUID.
        Set<UUID> named = new HashSet<>(Set.of(self.snapshot().subvolume().streamUuid()));
        for (Snapshot source : cloneSources) {
            if (named.add(source.subvolume().streamUuid())) {
                sources.add(new SourceExtents(source));
            }
        }
    }

    void refine(long inode, Piece piece, Piece.Sink sink) throws IOException {
        if (!(piece instanceof Piece.Data(long start, long end, FileExtent.Regular extent))) {
            sink.add(piece);
            return;
        }
        for (long at = start; at < end; ) {
            long offset = extent.offsetOf(at);
            Piece next = new Piece.Data(at, at + Math.min(end - at, ExtentIndex.blockEnd(offset) - offset), extent);
            next = narrow(next, extent, self, sent.usesNear(extent.address(), offset));
            for (int i = 0; i < sources.size() && next instanceof Piece.Data; i++) {
                next = narrow(
                        next, extent, sources.get(i).origin(), sources.get(i).usesNear(extent, offset));
            }
            if (next instanceof Piece.Data) {
                sent.add(inode, extent, at, next.end());
            }
            sink.add(next);
            at = next.end();
        }
    }

    /** The longest clone for the start of the piece, or else the piece up to where one might begin. */
    private Piece narrow(Piece piece, FileExtent.Regular extent, CloneOrigin origin, List<ExtentIndex.Use> uses) {
        long offset = extent.offsetOf(piece.start());
        long wanted = piece.end() - piece.start();
        long uncovered = wanted;
        long longest = 0;
        ExtentIndex.Use best = null;
        for (ExtentIndex.Use use : uses) {
            long available = use.extentEnd() - offset;
            // Only the ends of files are unaligned, and part of a sector can be cloned only from one end to another.
            long length = available == wanted ? wanted : Math.min(available, wanted) & -sectorSize;
            if (use.extentOffset() > offset) {
                uncovered = Math.min(uncovered, use.extentOffset() - offset);
            } else if (length > longest) {
                longest = length;
                best = use;
            }
        }
        if (best != null) {
            return new Piece.Cloned(
                    piece.start(),
                    piece.start() + longest,
                    extent,
                    origin,
                    best.inode(),
                    best.fileOffset() + offset - best.extentOffset());
        }
        return uncovered == wanted ? piece : new Piece.Data(piece.start(), piece.start() + uncovered, extent);
    }
}
