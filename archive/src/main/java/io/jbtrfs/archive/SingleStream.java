package io.jbtrfs.archive;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/** Reads a stream that must be one whole snapshot and need nothing but its parent. */
final class SingleStream {
    private final StreamReader reader;
    private final Command opening;
    private final Identity identity;

    SingleStream(ReadableByteChannel input) throws IOException {
        reader = new StreamReader(input);
        reader.nextStream();
        opening = reader.next();
        identity = switch (opening) {
            case Command.Subvol full -> new Identity(Name.parse(full.path()), full.uuid(), full.transid(), null);
            case Command.Snapshot next ->
                new Identity(Name.parse(next.path()), next.uuid(), next.transid(), next.parentUuid());
            default -> throw new DamagedException("the stream does not begin with a subvolume");
        };
    }

    Identity identity() {
        return identity;
    }

    int version() {
        return reader.version();
    }

    long offset() {
        return reader.offset();
    }

    Command openingAs(Name name) {
        return opening instanceof Command.Snapshot next
                ? new Command.Snapshot(
                        name.bytes(), next.uuid(), next.transid(), next.parentUuid(), next.parentTransid())
                : new Command.Subvol(name.bytes(), identity.uuid(), identity.transid());
    }

    /** The next command, or null once the end command has come and the input has ended with it. */
    @Nullable
    Command next() throws IOException {
        Command command = reader.next();
        String fault = switch (command) {
            case Command.End _ -> reader.nextStream() ? "goes on after its snapshot" : null;
            case Command.Subvol _, Command.Snapshot _ -> "goes on after its snapshot";
            case Command.UpdateExtent _ -> "was made with 'send --no-data', so it is no backup";
            case Command.Clone clone
            when !clone.sourceUuid().equals(identity.uuid())
                    && !clone.sourceUuid().equals(identity.parentUuid()) ->
                throw new UnreadableException("the stream of '" + identity.name() + "' clones from "
                        + clone.sourceUuid() + ", and in an archive it may need only its parent");
            default -> null;
        };
        if (fault != null) {
            throw new DamagedException("the stream of '" + identity.name() + "' " + fault);
        }
        return command instanceof Command.End ? null : command;
    }
}
