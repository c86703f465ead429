package io.jbtrfs.cli;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.linux.Host;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.util.List;

/** Runs a command in the background, with the arguments that it reads from standard input. */
public final class BackgroundMain {
    private BackgroundMain() {}

    public static void main(String[] args) throws IOException {
        Host.startSession();
        String words = Bytes.copyOf(System.in.readAllBytes()).toLosslessText();
        System.exit(Main.run(List.of(words.split("\0", -1)), Console.system()));
    }
}
