package io.jbtrfs.it.stream;

import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.ConversionReport;
import io.jbtrfs.stream.StreamConverter;
import io.jbtrfs.stream.StreamReader;
import io.jbtrfs.stream.StreamWriter;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Streams in files, through the library. */
final class StreamFiles {
    private StreamFiles() {}

    static Path write(Path file, int version, List<Command> commands) throws IOException {
        try (FileChannel out = create(file)) {
            StreamWriter writer = new StreamWriter(out, version);
            writer.startStream();
            for (Command command : commands) {
                writer.write(command);
            }
            writer.flush();
        }
        return file;
    }

    static ConversionReport convert(Path from, Path to, StreamConverter.Target target) throws IOException {
        try (FileChannel in = FileChannel.open(from);
                FileChannel out = create(to)) {
            return StreamConverter.convert(new StreamReader(in), out, target);
        }
    }

    private static FileChannel create(Path file) throws IOException {
        return FileChannel.open(
                file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
    }
}
