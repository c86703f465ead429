package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import org.jspecify.annotations.Nullable;

/** Facts about commands that are the same in every stream. */
public final class Commands {
    private Commands() {}

    /** The lower-case name that dumps and messages use, such as {@code set_xattr}. */
    public static String nameOf(Command command) {
        return CommandType.of(command).label;
    }

    /** The name and the quoted path, for a message. */
    public static String describe(Command command) {
        return describe(CommandType.of(command), command instanceof Command.End ? null : command.path());
    }

    static String describe(CommandType type, @Nullable Bytes path) {
        if (path == null) {
            return type.label;
        }
        int shown = 4096;
        return type.label + " '" + (path.length() > shown ? path.slice(0, shown) + "..." : path) + "'";
    }
}
