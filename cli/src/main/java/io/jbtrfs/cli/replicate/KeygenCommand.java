package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.transport.tls.KeyFile;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "keygen",
        description = "Write a new key for a jbtrfs:// client or server, and print its fingerprint.",
        footer = {"", "Example:", "  jbtrfs keygen /etc/jbtrfs/key"})
public final class KeygenCommand extends Subcommand {
    @Option(names = "--show", description = "Print the fingerprint of a key that exists.")
    boolean show;

    @Parameters(paramLabel = "FILE", description = "It gets mode 0600, and is never overwritten.")
    HostPath file = HostPath.of("");

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        Fingerprint fingerprint = show ? KeyFile.load(file).fingerprint() : KeyFile.generate(file);
        if (json) {
            JsonOutput.print(invocation.console(), "keygen", JsonObject.of("fingerprint", fingerprint));
        } else {
            invocation.console().println(fingerprint.toString());
        }
        return ExitCode.DONE;
    }
}
