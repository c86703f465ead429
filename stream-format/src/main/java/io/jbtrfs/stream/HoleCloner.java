package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Makes holes in a version 1 stream, which has no command for it, without sending zeros: a clone of a hole is a hole.
 * The scratch file that serves as the source changes the top directory's times, so those must be set afterwards.
 */
public final class HoleCloner {
    /** Stock receive reads a clone's length into a signed 32-bit number. */
    private static final long MAX_CLONE_LENGTH = 1L << 30;

    private HoleCloner() {}

    /**
     * The commands that turn a sector-aligned range of a file into a hole. A file that is shorter grows to the range's
     * end. The UUID and transid are those of the subvolume being sent.
     */
    public static List<Command> commands(Bytes path, long offset, long length, UUID streamUuid, long transid) {
        if (length == 0) {
            return List.of();
        }
        Bytes scratch = scratchName(streamUuid);
        List<Command> commands = new ArrayList<>();
        commands.add(new Command.Mkfile(scratch, 0));
        commands.add(new Command.Truncate(scratch, Math.min(length, MAX_CLONE_LENGTH)));
        for (long left = length; left > 0; left -= MAX_CLONE_LENGTH) {
            long piece = Math.min(left, MAX_CLONE_LENGTH);
            commands.add(new Command.Clone(path, offset + length - left, piece, streamUuid, transid, scratch, 0));
        }
        commands.add(new Command.Unlink(scratch));
        return commands;
    }

    static Bytes scratchName(UUID streamUuid) {
        return Bytes.of(".jbtrfs-hole-" + streamUuid);
    }
}
