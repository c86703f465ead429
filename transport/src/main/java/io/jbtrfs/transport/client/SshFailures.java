package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.ByteText;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Decides what it means that ssh ended before the server's welcome. ssh exits with 255 for every failure of its own, so its
 * words decide, and only those of a known network error make a host unreachable.
 */
final class SshFailures {
    private static final int SSH_FAILED = 255;
    private static final int COMMAND_NOT_FOUND = 127;
    private static final int KILLED = 128;

    private static final Pattern REFUSAL = Pattern.compile("Permission denied|Host key verification failed"
            + "|Too many authentication failures|Identity file .* not accessible|no such identity");

    /** The C libraries' words for these errors, which a proxy command or a jump host passes on too. */
    private static final Pattern NETWORK_ERROR = Pattern.compile(
            "Connection refused|(Connection|Operation) timed out|No route to host|Host is (down|unreachable)"
                    + "|Network (is )?(down|unreachable)|Connection reset by (peer|\\S+ port)|Software caused connection abort"
                    + "|connect to host .*: (Cannot assign requested address|Address not available)"
                    + "|Name or service not known|Temporary failure in name resolution|No address associated with hostname"
                    + "|Could not resolve hostname .*: (Try again|Name does not resolve)|Timeout, server .* not responding");

    /** What a forwarded port does when nothing is behind it. A proxy command that ends shows as the host UNKNOWN. */
    private static final Pattern CLOSED_UNGREETED = Pattern.compile(
            "_exchange_identification: Connection closed by remote host; Connection closed by (?!UNKNOWN)");

    private static final Pattern CLOSED =
            Pattern.compile("Connection closed by (?!UNKNOWN)\\S+ port|closed by remote host\\.|Broken pipe");
    private static final Pattern NO_COMMANDS =
            Pattern.compile("(?i)sftp connections only|account is (currently )?not available");

    private SshFailures() {}

    /** For an ssh that ended by itself, with these words on its standard error. */
    static IOException ofExit(Location location, int exitCode, String words, IOException lost) {
        String prefix = "cannot reach '" + location + "': ";
        String message = prefix + words;
        if (words.isEmpty()) {
            return new LinkLostException(
                    prefix + "ssh ended with the exit code " + exitCode + " and no message; "
                            + (exitCode == SSH_FAILED
                                    ? "run it without -q or LogLevel QUIET to see why"
                                    : "check that the account may run jbtrfs, and is not limited to sftp or without a shell"),
                    lost);
        }
        if (exitCode == COMMAND_NOT_FOUND) {
            return new AdvisedException(
                    message,
                    lost,
                    new Advice.Always("install jbtrfs there"),
                    new Advice.WithOption("remote-command", "give its path with %s"));
        }
        if (exitCode != SSH_FAILED) {
            return exitCode > KILLED ? new LinkLostException(message, lost) : new IOException(message, lost);
        }
        if (REFUSAL.matcher(words).find()) {
            return new RefusedException(message);
        }
        if (NETWORK_ERROR.matcher(words).find()
                || CLOSED_UNGREETED.matcher(words).find()) {
            return new UnreachableException(message, lost);
        }
        // A server that lets us in and then closes may be restarting, or may have a fault. So it is tried again.
        return CLOSED.matcher(words).find()
                ? new LinkLostException(message, lost)
                : new AdvisedException(
                        message,
                        lost,
                        new Advice.Always("correct ssh's configuration"),
                        new Advice.WithOption("ssh-command", "the options in %s"));
    }

    /** For an ssh that was given up on. It may have named a missing key before it began to wait. */
    static IOException ofSilence(Location location, String words, IOException lost) {
        return REFUSAL.matcher(words).find()
                ? new RefusedException("cannot reach '" + location + "': " + words)
                : new UnreachableException(String.valueOf(lost.getMessage()), lost);
    }

    /** For output that is no greeting. Empty unless it is known to come from an account that runs no commands. */
    static Optional<IOException> ofOutput(Location location, String output) {
        return output.lines()
                .filter(line -> NO_COMMANDS.matcher(line).find())
                .findFirst()
                .map(line -> new RefusedException(
                        "cannot run jbtrfs at '" + location + "': the account has only sftp, or no shell, and says '"
                                + ByteText.printable(line.strip()) + "'",
                        new Advice.Always("use an account that may run commands"),
                        new Advice.Always("mount the directory, as with sshfs, and name it as 'archive:PATH'")));
    }
}
