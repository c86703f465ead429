package io.jbtrfs.packaging;

import io.jbtrfs.cli.HelpText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes the generated part of {@code share/}: man pages, shell completion and licence notices. */
public final class Manual {
    private Manual() {}

    /** Takes the version, the configuration's page in Markdown, the directory of jars, and the directory to fill. */
    public static void main(String[] args) throws IOException {
        String version = args[0];
        Path share = Path.of(args[3]);
        CommandLine commands = HelpText.commands();
        writePages(commands, version, share.resolve("man/man8"));
        write(
                share.resolve("man/man5/jbtrfs.toml.5"),
                ConfigurationPage.of(Files.readString(Path.of(args[1])), version));
        write(share.resolve("bash-completion/completions/jbtrfs"), AutoComplete.bash("jbtrfs", commands));
        write(share.resolve("doc/jbtrfs/third-party-notices.txt"), Notices.of(Path.of(args[2]), version));
    }

    private static void writePages(CommandLine command, String version, Path directory) throws IOException {
        write(directory.resolve(CommandPage.nameOf(command) + ".8"), CommandPage.of(command, version));
        for (CommandLine child : HelpText.childrenOf(command)) {
            writePages(child, version, directory);
        }
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }
}
