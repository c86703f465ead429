package io.jbtrfs.jobs.state;

import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlInvalidTypeException;

/** Loads and saves the {@link State}. */
public final class StateFile {

    private final HostPath path;
    private State state = State.EMPTY;
    private @Nullable String fault;
    private boolean fromNewerVersion;

    /** A file that cannot be used counts as empty, and has a {@link #fault}. */
    public StateFile(HostPath path) {
        this.path = path;
        try {
            if (HostFiles.mayExist(path)) {
                state = read(TextFile.read(path));
            }
        } catch (IOException | IllegalArgumentException | TomlInvalidTypeException | DateTimeException e) {
            fault = "the state file '" + path + "' is not used: " + ByteText.printable(String.valueOf(e.getMessage()))
                    + "; while a target is away, all its job's snapshots stay";
        }
    }

    /** What the file held when it was read. */
    public State state() {
        return state;
    }

    public Optional<String> fault() {
        return Optional.ofNullable(fault);
    }

    /** Leaves a newer version's file alone. */
    public void save(State next) throws IOException {
        if (fromNewerVersion) {
            return;
        }
        try {
            HostFiles.createDirectories(HostFiles.parent(path));
            HostFiles.replace(path, Bytes.of(StateText.of(next)), 0644);
        } catch (IOException e) {
            // No record is safer than one that is out of date.
            Cleanup.after(e, () -> HostFiles.delete(path));
            throw e;
        }
    }

    private State read(String text) throws IOException {
        fromNewerVersion = Pattern.compile("(?m)^version = (?:[2-9]|\\d\\d+)$")
                .matcher(text)
                .find();
        if (fromNewerVersion) {
            throw new IOException("it is from a newer jbtrfs");
        }
        return StateParser.parse(text);
    }
}
