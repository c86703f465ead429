package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import io.jbtrfs.stream.StreamException;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Prints the commands of streams as JSON, one at a time. After a fault it is still whole JSON, with an {@code error}. */
final class JsonDump {
    private JsonDump() {}

    static void print(StreamReader reader, boolean stopAtEnd, Console console) throws IOException {
        try (JsonOutput output = new JsonOutput(console, "dump")) {
            output.startObjectWithArray(new JsonObject(), "commands");
            try {
                writeCommands(reader, stopAtEnd, output);
            } catch (IOException | RuntimeException e) {
                String error = e instanceof StreamException ? e.getMessage() : "the dump is incomplete";
                Cleanup.after(e, () -> output.endObjectWithArray(JsonObject.of("error", error)));
                throw e;
            }
            output.endObjectWithArray(JsonObject.of("error", null));
        }
    }

    private static void writeCommands(StreamReader reader, boolean stopAtEnd, JsonOutput output) throws IOException {
        for (boolean more = reader.nextStream(); more; more = !stopAtEnd && reader.nextStream()) {
            Command command;
            do {
                command = reader.next();
                JsonObject json =
                        JsonObject.of("command", Commands.nameOf(command)).put("stream_offset", reader.commandOffset());
                if (!(command instanceof Command.End)) {
                    json.put("path", command.path());
                }
                output.write(json.putAll(fields(command, reader.version())));
            } while (!(command instanceof Command.End));
        }
    }

    private static JsonObject fields(Command command, int version) {
        return switch (command) {
            case Command.Unlink _, Command.Rmdir _, Command.End _ -> new JsonObject();
            case Command.Subvol c ->
                JsonObject.of("version", version).put("uuid", c.uuid()).put("transid", c.transid());
            case Command.Snapshot c ->
                JsonObject.of("version", version)
                        .put("uuid", c.uuid())
                        .put("transid", c.transid())
                        .put("parent_uuid", c.parentUuid())
                        .put("parent_transid", c.parentTransid());
            case Command.Mkfile c -> JsonObject.of("inode", c.inode());
            case Command.Mkdir c -> JsonObject.of("inode", c.inode());
            case Command.Mkfifo c -> JsonObject.of("inode", c.inode());
            case Command.Mksock c -> JsonObject.of("inode", c.inode());
            case Command.Mknod c ->
                JsonObject.of("inode", c.inode()).put("mode", c.mode()).put("device", c.rdev());
            case Command.Symlink c -> JsonObject.of("inode", c.inode()).put("target", c.target());
            case Command.Rename c -> JsonObject.of("to", c.to());
            case Command.Link c -> JsonObject.of("existing", c.existing());
            case Command.SetXattr c -> JsonObject.of("name", c.name()).put("value", c.value());
            case Command.RemoveXattr c -> JsonObject.of("name", c.name());
            case Command.Write c -> range(c.offset(), c.data().remaining());
            case Command.Clone c ->
                range(c.offset(), c.length())
                        .put("source_uuid", c.sourceUuid())
                        .put("source_transid", c.sourceTransid())
                        .put("source_path", c.sourcePath())
                        .put("source_offset", c.sourceOffset());
            case Command.Truncate c -> JsonObject.of("size", c.size());
            case Command.Chmod c -> JsonObject.of("mode", c.mode());
            case Command.Chown c -> JsonObject.of("uid", c.uid()).put("gid", c.gid());
            case Command.Utimes c ->
                JsonObject.of("atime", time(c.atime()))
                        .put("mtime", time(c.mtime()))
                        .put("ctime", time(c.ctime()))
                        .put("otime", time(c.otime()));
            case Command.UpdateExtent c -> range(c.offset(), c.length());
            case Command.Fallocate c -> range(c.offset(), c.length()).put("mode", Integer.toUnsignedLong(c.mode()));
            case Command.Fileattr c -> JsonObject.of("flags", c.flags());
            case Command.EncodedWrite c ->
                range(c.offset(), c.length())
                        .put("encoded_size", c.data().remaining())
                        .put("decoded_size", c.decodedSize())
                        .put("decoded_offset", c.decodedOffset())
                        .put("compression", Integer.toUnsignedLong(c.compression()))
                        .put("encryption", Integer.toUnsignedLong(c.encryption()));
            case Command.EnableVerity c ->
                JsonObject.of("algorithm", c.algorithm())
                        .put("block_size", Integer.toUnsignedLong(c.blockSize()))
                        .put("salt_size", c.salt().length())
                        .put("signature_size", c.signature().length());
        };
    }

    private static JsonObject range(long offset, long length) {
        return JsonObject.of("offset", offset).put("length", length);
    }

    private static @Nullable JsonObject time(@Nullable Timestamp time) {
        return time == null
                ? null
                : new JsonObject()
                        .putSigned("seconds", time.seconds())
                        .put("nanoseconds", Integer.toUnsignedLong(time.nanos()));
    }
}
