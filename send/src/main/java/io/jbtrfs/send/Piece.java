package io.jbtrfs.send;

import io.jbtrfs.model.FileExtent;
import java.io.IOException;

/** A range of a file, and how the replica comes by it. */
sealed interface Piece {
    long start();

    long end();

    interface Sink {
        void add(Piece piece) throws IOException;
    }

    /** The replica has it already, going by the extent's address. */
    record Kept(long start, long end, FileExtent.Regular extent) implements Piece {}

    /** A hole where the replica has data. {@code last} says that the hole goes on to the end of the file. */
    record Zeroed(long start, long end, boolean last) implements Piece {}

    /** It has to be sent. */
    record Data(long start, long end, FileExtent extent) implements Piece {}

    /** The replica has it elsewhere, going by the extent's address. */
    record Cloned(long start, long end, FileExtent.Regular extent, CloneOrigin origin, long inode, long offset)
            implements Piece {}
}
