package io.jbtrfs.cli.command;

import io.jbtrfs.model.Exclusions;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say what a replica lacks on purpose, for the commands that make one and for {@code verify}. */
public final class ExclusionOptions {
    @Option(
            names = "--no-owner",
            description =
                    "Skip what needs root: owners, device nodes, trusted.* and security.* xattrs, immutable and append flags.")
    boolean noOwner;

    @Option(
            names = "--skip-xattr",
            paramLabel = "PATTERN",
            description = "Leave out the xattrs whose names match, with * and ?.")
    List<String> skipXattrs = new ArrayList<>();

    public Exclusions exclusions() {
        return new Exclusions(noOwner, skipXattrs);
    }
}
