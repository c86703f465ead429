package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.Buffers;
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
import io.jbtrfs.transport.protocol.ProtocolException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Carries a link through the system's ssh, with {@code jbtrfs serve --stdio} at its far end. */
public final class SshLink implements Duplex {
    private static final int PIECE_SIZE = 64 * 1024;
    private static final int MOST_ERROR_TEXT = 2000;
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Location.Ssh location;
    private final Process process;
    private final Thread errorReader;
    private final byte[] incoming = new byte[PIECE_SIZE];
    private final ByteBuffer outgoing = ByteBuffer.allocate(PIECE_SIZE);
    private volatile String errorText = "";
    private volatile String firstOutput = "";
    private volatile boolean killed;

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
                new ArrayList<>(ShellWords.split(Objects.requireNonNullElse(options.sshCommand(), "ssh")));
        String remote = Objects.requireNonNullElse(options.remoteCommand(), "jbtrfs");
        if (command.isEmpty() || remote.isBlank()) {
            throw new BadSettingException("the " + (command.isEmpty() ? "ssh" : "remote") + " command is empty");
        }
        // A terminal would garble the stream. Another program than ssh may not know the option.
        if (command.stream().anyMatch(word -> word.equals("ssh") || word.endsWith("/ssh"))) {
            command.add("-T");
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
        if (count > 0 && firstOutput.isEmpty()) {
            firstOutput = new String(incoming, 0, count, StandardCharsets.UTF_8);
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
        killed = killed || process.isAlive();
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
    public IOException explainFailedStart(IOException failure) {
        if (failure instanceof ProtocolException) {
            return SshFailures.ofOutput(location, firstOutput + unreadOutput()).orElse(failure);
        }
        if (killed) {
            // Only silence makes us give up on an ssh that has not got through.
            return SshFailures.ofSilence(location, errorWords(), failure);
        }
        return endsSoon() ? SshFailures.ofExit(location, process.exitValue(), errorWords(), failure) : failure;
    }

    private String errorWords() {
        return ByteText.printable(String.join("; ", errorLines()));
    }

    private String unreadOutput() {
        try {
            InputStream output = process.getInputStream();
            return new String(output.readNBytes(Math.min(output.available(), MOST_ERROR_TEXT)), StandardCharsets.UTF_8);
        } catch (IOException _) {
            return "";
        }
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
