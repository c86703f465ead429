package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.receive.ReceiveOptions;
import io.jbtrfs.settings.ShellWords;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A client's {@code jbtrfs receive} that a forced command has caught. It is read, and never run. */
record ForcedReceive(@Nullable HostPath directory, ReceiveOptions options, boolean quiet) {
    static final ForcedReceive DEFAULT = new ForcedReceive(null, ReceiveOptions.DEFAULT, false);

    /** Options that cannot widen what the client reaches, or leave a writable subvolume behind. */
    private static final Set<String> ALLOWED =
            Set.of("-e", "-C", "--chroot", "-q", "--quiet", "-v", "--verbose", "--force-decompress", "--file-flags");

    /** Null if the command asks for the protocol. Refuses any other. */
    static @Nullable ForcedReceive askedFor(String command) throws IOException {
        List<String> words = ShellWords.split(command);
        int receive = words.indexOf("receive");
        if (words.contains("--stdio")) {
            return null;
        }
        if (receive < 0) {
            throw new RefusedException("this key is only for 'jbtrfs receive', and for jbtrfs's ssh:// locations");
        }
        List<String> arguments = words.subList(receive + 1, words.size());
        HostPath directory = null;
        for (String argument : arguments) {
            if (directory == null && !argument.startsWith("-")) {
                directory = HostPath.of(argument);
            } else if (!ALLOWED.contains(argument)) {
                throw new RefusedException(
                        "this key may not give '" + ByteText.printable(argument) + "' to 'jbtrfs receive'");
            }
        }
        ReceiveOptions options = new ReceiveOptions(
                arguments.contains("-e"),
                1,
                arguments.contains("--force-decompress"),
                arguments.contains("--file-flags"),
                Exclusions.NONE);
        return new ForcedReceive(directory, options, words.contains("-q") || words.contains("--quiet"));
    }

    HostPath directoryBelow(HostPath root) {
        return directory == null ? root : Grant.resolve(root, directory);
    }
}
