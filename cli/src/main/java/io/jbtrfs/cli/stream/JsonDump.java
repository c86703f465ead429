package io.jbtrfs.cli.stream;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import io.jbtrfs.stream.StreamException;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The dump as JSON, a command at a time. After a fault it is still whole JSON, and its {@code error} is not null. */
final class JsonDump {
    private final JsonOutput output;
    private final JsonGenerator json;

    private JsonDump(JsonOutput output) {
        this.output = output;
        this.json = output.generator();
    }

    static void print(StreamReader reader, boolean stopAtEnd, Console console) throws IOException {
        try (JsonOutput output = new JsonOutput(console, "dump")) {
            JsonGenerator json = output.generator();
            json.writeStartObject();
            json.writeArrayFieldStart("commands");
            JsonDump dump = new JsonDump(output);
            try {
                dump.commands(reader, stopAtEnd);
            } catch (IOException | RuntimeException e) {
                Cleanup.after(
                        e, () -> dump.end(e instanceof StreamException ? e.getMessage() : "the dump is incomplete"));
                throw e;
            }
            dump.end(null);
        }
    }

    private void end(@Nullable String error) throws IOException {
        if (json.getOutputContext().inArray()) {
            json.writeEndArray();
            json.writeStringField("error", error);
        }
    }

    private void commands(StreamReader reader, boolean stopAtEnd) throws IOException {
        for (boolean more = reader.nextStream(); more; more = !stopAtEnd && reader.nextStream()) {
            Command command;
            do {
                command = reader.next();
                json.writeStartObject();
                json.writeStringField("command", Commands.nameOf(command));
                json.writeNumberField("stream_offset", reader.commandOffset());
                if (!(command instanceof Command.End)) {
                    output.field("path", command.path());
                }
                fields(command, reader.version());
                json.writeEndObject();
            } while (!(command instanceof Command.End));
        }
    }

    private void fields(Command command, int version) throws IOException {
        switch (command) {
            case Command.Unlink _, Command.Rmdir _, Command.End _ -> {}
            case Command.Subvol c -> number("version", version).identity("", c.uuid(), c.transid());
            case Command.Snapshot c ->
                number("version", version)
                        .identity("", c.uuid(), c.transid())
                        .identity("parent_", c.parentUuid(), c.parentTransid());
            case Command.Mkfile c -> number("inode", c.inode());
            case Command.Mkdir c -> number("inode", c.inode());
            case Command.Mkfifo c -> number("inode", c.inode());
            case Command.Mksock c -> number("inode", c.inode());
            case Command.Mknod c ->
                number("inode", c.inode()).number("mode", c.mode()).number("device", c.rdev());
            case Command.Symlink c -> number("inode", c.inode()).bytes("target", c.target());
            case Command.Rename c -> bytes("to", c.to());
            case Command.Link c -> bytes("existing", c.existing());
            case Command.SetXattr c -> bytes("name", c.name()).bytes("value", c.value());
            case Command.RemoveXattr c -> bytes("name", c.name());
            case Command.Write c -> range(c.offset(), c.data().remaining());
            case Command.Clone c ->
                range(c.offset(), c.length())
                        .identity("source_", c.sourceUuid(), c.sourceTransid())
                        .bytes("source_path", c.sourcePath())
                        .number("source_offset", c.sourceOffset());
            case Command.Truncate c -> number("size", c.size());
            case Command.Chmod c -> number("mode", c.mode());
            case Command.Chown c -> number("uid", c.uid()).number("gid", c.gid());
            case Command.Utimes c ->
                time("atime", c.atime())
                        .time("mtime", c.mtime())
                        .time("ctime", c.ctime())
                        .time("otime", c.otime());
            case Command.UpdateExtent c -> range(c.offset(), c.length());
            case Command.Fallocate c -> range(c.offset(), c.length()).number("mode", Integer.toUnsignedLong(c.mode()));
            case Command.Fileattr c -> number("flags", c.flags());
            case Command.EncodedWrite c ->
                range(c.offset(), c.length())
                        .number("encoded_size", c.data().remaining())
                        .number("decoded_size", c.decodedSize())
                        .number("decoded_offset", c.decodedOffset())
                        .number("compression", Integer.toUnsignedLong(c.compression()))
                        .number("encryption", Integer.toUnsignedLong(c.encryption()));
            case Command.EnableVerity c ->
                number("algorithm", c.algorithm())
                        .number("block_size", Integer.toUnsignedLong(c.blockSize()))
                        .number("salt_size", c.salt().length())
                        .number("signature_size", c.signature().length());
        }
    }

    private JsonDump number(String key, long unsigned) throws IOException {
        output.unsignedField(key, unsigned);
        return this;
    }

    private JsonDump bytes(String key, Bytes value) throws IOException {
        output.field(key, value);
        return this;
    }

    private JsonDump range(long offset, long length) throws IOException {
        return number("offset", offset).number("length", length);
    }

    private JsonDump identity(String prefix, UUID uuid, long transid) throws IOException {
        output.field(prefix + "uuid", uuid);
        return number(prefix + "transid", transid);
    }

    private JsonDump time(String key, @Nullable Timestamp time) throws IOException {
        if (time == null) {
            json.writeNullField(key);
            return this;
        }
        json.writeObjectFieldStart(key);
        json.writeNumberField("seconds", time.seconds());
        json.writeNumberField("nanoseconds", Integer.toUnsignedLong(time.nanos()));
        json.writeEndObject();
        return this;
    }
}
