package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.ShellWords;
import io.jbtrfs.transport.protocol.Closing;
import io.jbtrfs.transport.protocol.Duplex;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/** Carries a link through the system's ssh, with {@code jbtrfs serve --stdio} at its far end. */
public final class SshLink implements Duplex {
    private static final int PIECE_SIZE = 64 * 1024;
    private static final int MOST_ERROR_TEXT = 2000;
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final int SSH_FAILED = 255;
    private static final int COMMAND_NOT_FOUND = 127;
    private static final Pattern REFUSAL =
            Pattern.compile("Permission denied|Host key verification failed|Too many authentication failures");

    private final Location.Ssh location;
    private final Process process;
    private final Thread errorReader;
    private final byte[] incoming = new byte[PIECE_SIZE];
    private final ByteBuffer outgoing = ByteBuffer.allocate(PIECE_SIZE);
    private volatile String errorText = "";

    private SshLink(Location.Ssh location, Process process) {
        this.location = location;
        this.process = process;
        this.errorReader = Thread.ofPlatform().daemon().name("ssh errors").unstarted(this::keepLastErrors);
    }

    public static Dialer dialer(Location.Ssh location, ConnectOptions options) {
        return new Dialer() {
            @Override
            public Duplex dial() throws IOException {
                return connect(location, options);
            }

            @Override
            public boolean mayPrompt() throws IOException {
                return Fd.standardInput().isTerminal();
            }
        };
    }

    private static SshLink connect(Location.Ssh location, ConnectOptions options) throws IOException {
        List<String> command = command(location, options);
        SshLink link;
        try {
            link = new SshLink(location, new ProcessBuilder(command).start());
        } catch (IOException e) {
            throw new AdvisedException(
                    "cannot run '" + ByteText.printable(command.getFirst()) + "' for '" + location + "'",
                    e,
                    new Advice.Always("install ssh"),
                    new Advice.WithOption("ssh-command", "name another program with %s"));
        }
        link.errorReader.start();
        return link;
    }

    static List<String> command(Location.Ssh location, ConnectOptions options) throws BadSettingException {
        List<String> command =
                new ArrayList<>(ShellWords.split(Objects.requireNonNullElse(options.sshCommand(), "ssh -T")));
        String remote = Objects.requireNonNullElse(options.remoteCommand(), "jbtrfs");
        if (command.isEmpty() || remote.isBlank()) {
            throw new BadSettingException("the " + (command.isEmpty() ? "ssh" : "remote") + " command is empty");
        }
        if (location.user() != null) {
            command.addAll(List.of("-l", location.user()));
        }
        if (location.port() != null) {
            command.addAll(List.of("-p", location.port().toString()));
        }
        command.add(location.host());
        command.add(remote.contains("--stdio") ? remote : remote + " serve --stdio --root / --access full");
        return command;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        int count = process.getInputStream().read(incoming, 0, Math.min(PIECE_SIZE, into.remaining()));
        if (count < 0 && endsSoon() && process.exitValue() != 0 && !errorLines().isEmpty()) {
            throw new IOException(errorLines().getLast());
        }
        into.put(incoming, 0, Math.max(count, 0));
        return count;
    }

    @Override
    public void write(ByteBuffer head, ByteBuffer body) throws IOException {
        OutputStream out = process.getOutputStream();
        outgoing.clear().put(head);
        do {
            Buffers.move(body, outgoing);
            out.write(outgoing.array(), 0, outgoing.position());
            outgoing.clear();
        } while (body.hasRemaining());
        out.flush();
    }

    @Override
    public void abort() {
        // Through the handles, since Process.destroy would wait for a writer that is stuck.
        List<ProcessHandle> helpers = process.descendants().toList();
        process.toHandle().destroyForcibly();
        helpers.forEach(ProcessHandle::destroy);
    }

    @Override
    public void close() {
        Closing.quietly(process.getOutputStream());
        if (!endsSoon()) {
            abort();
        }
    }

    @Override
    public IOException explainFailedStart(LinkLostException lost) {
        boolean ended = endsSoon();
        String words = ByteText.printable(String.join("; ", errorLines()));
        if (!ended || words.isEmpty()) {
            return Duplex.super.explainFailedStart(lost);
        }
        String message = "cannot reach '" + location + "': " + words;
        return switch (process.exitValue()) {
            case SSH_FAILED ->
                REFUSAL.matcher(words).find() ? new RefusedException(message) : new UnreachableException(message, lost);
            case COMMAND_NOT_FOUND ->
                new AdvisedException(
                        message,
                        lost,
                        new Advice.Always("install jbtrfs there"),
                        new Advice.WithOption("remote-command", "give its path with %s"));
            default ->
                process.exitValue() > 128 ? new UnreachableException(message, lost) : new IOException(message, lost);
        };
    }

    /** The last of what ssh, or the command at its far end, has written to standard error. */
    private List<String> errorLines() {
        return errorText
                .lines()
                .map(line -> line.strip().replaceFirst("^ERROR: ", ""))
                .filter(line -> !line.isEmpty() && !line.startsWith("Warning: Permanently added"))
                .toList();
    }

    private boolean endsSoon() {
        try {
            boolean ended = process.waitFor(PATIENCE);
            errorReader.join(Duration.ofMillis(100));
            return ended;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void keepLastErrors() {
        byte[] piece = new byte[MOST_ERROR_TEXT];
        try (InputStream errors = process.getErrorStream()) {
            String text = "";
            for (int count; (count = errors.read(piece)) >= 0; ) {
                text += new String(piece, 0, count, StandardCharsets.UTF_8);
                text = text.substring(Math.max(0, text.length() - MOST_ERROR_TEXT));
                errorText = text;
            }
        } catch (IOException _) {
            // ssh is gone, and what it said so far is all there is.
        }
    }
}
