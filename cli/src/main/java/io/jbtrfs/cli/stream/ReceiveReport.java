package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.model.Identity;
import io.jbtrfs.receive.Omissions;
import io.jbtrfs.receive.ReceiveListener;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import java.io.IOException;

/** Prints what a receive is doing. Scripts rely on which of the two "At" lines goes to stdout. */
public record ReceiveReport(Invocation invocation) implements ReceiveListener {
    @Override
    public void started(Identity identity) throws IOException {
        String name = identity.name().bytes().toLosslessText();
        if (identity.parentUuid() == null) {
            invocation.note("At subvol " + name);
        } else if (!invocation.quiet()) {
            invocation.console().println("At snapshot " + name);
        }
        if (invocation.verbosity() > 0) {
            invocation.detail("Receiving " + identity.uuid()
                    + (identity.parentUuid() == null ? " in full" : " on top of " + identity.parentUuid()));
        }
    }

    @Override
    public void applying(Command command) {
        if (invocation.verbosity() >= 2) {
            invocation.detail(Commands.nameOf(command) + " " + command.path());
        }
    }

    @Override
    public void tolerated(IOException error) {
        Failures.report(invocation, "", error);
    }

    @Override
    public void published(Identity identity, Omissions omissions) {
        if (omissions.owners() + omissions.devices() + omissions.privileged() > 0) {
            invocation.warn("'" + identity.name() + "': --no-owner skipped " + count(omissions.owners(), "owner") + ", "
                    + count(omissions.devices(), "device node") + " (left as empty files) and "
                    + count(omissions.privileged(), "privileged attribute"));
        }
        if (omissions.xattrs() > 0) {
            invocation.warn("'" + identity.name() + "': --skip-xattr skipped " + count(omissions.xattrs(), "xattr"));
        }
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
