package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.jobs.btrbk.BtrbkImport;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.io.OutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints the jobs of a btrbk.conf as a jobs file. */
@Command(
        name = "import-btrbk",
        description = {
            "Print a btrbk configuration as a jobs file.",
            "Each option that cannot be carried over is listed on standard error."
        },
        footer = {"", "Example:", "  jbtrfs import-btrbk /etc/btrbk/btrbk.conf > /etc/jbtrfs/jbtrfs.toml"})
public final class ImportBtrbkCommand extends Subcommand {
    @Parameters(paramLabel = "FILE", description = "A btrbk.conf.")
    HostPath file = HostPath.of("");

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        BtrbkImport imported = BtrbkImport.read(file);
        imported.notes().forEach(invocation::warn);
        if (json) {
            JsonOutput.print(
                    invocation.console(),
                    "import-btrbk",
                    JsonObject.of("toml", imported.toml()).put("warnings", imported.notes()));
        } else {
            OutputStream out = invocation.console().bufferedOut();
            out.write(Bytes.of(imported.toml()).toArray());
            out.flush();
        }
        return ExitCode.DONE;
    }
}
