package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamDump;
import io.jbtrfs.stream.StreamReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;

/** Prints the commands of streams. */
final class DumpPrinter {
    private DumpPrinter() {}

    static void print(Fd in, boolean stopAtEnd, Invocation invocation) throws IOException {
        StreamReader reader = stopAtEnd ? StreamReader.exact(in) : new StreamReader(in);
        if (invocation.json()) {
            JsonDump.print(reader, stopAtEnd, invocation.console());
            return;
        }
        StreamDump dump = new StreamDump(ZoneId.systemDefault());
        OutputStream out = invocation.console().bufferedOut();
        try (Closeable _ = out::flush) {
            for (boolean more = reader.nextStream(); more; more = !stopAtEnd && reader.nextStream()) {
                for (Command command = reader.next(); !(command instanceof Command.End); command = reader.next()) {
                    out.write(dump.line(command).orElseThrow().getBytes(StandardCharsets.US_ASCII));
                    out.write('\n');
                }
            }
        }
    }
}
