package io.jbtrfs.send;

import io.jbtrfs.model.FileExtent;
import io.jbtrfs.stream.Command;

/** One command of the stream, whose data may have yet to be read. */
sealed interface Step {
    Command command();

    /** How much data is to be added to the command. */
    int dataLength();

    record Ready(Command command) implements Step {
        @Override
        public int dataLength() {
            return 0;
        }
    }

    /** A write of decoded bytes, or of zeros from a hole. */
    record Plain(Command.Write command, int dataLength, long inode, long generation, FileExtent extent)
            implements Step {}

    /** A write of a compressed extent as it is stored. */
    record Encoded(Command.EncodedWrite command, int dataLength, long inode, long generation, FileExtent extent)
            implements Step {}
}
