package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code replicate} for a target that is no btrfs. */
final class TargetOptions {
    @Option(
            names = "--recipient",
            paramLabel = "KEY",
            description = "Encrypt an archive to this age1... key. Repeat it for several.")
    List<String> recipients = new ArrayList<>();

    @Option(
            names = "--full-every",
            paramLabel = "AGE",
            description = "Start a new chain in an archive this often, such as 30d.")
    @Nullable
    String fullEvery;

    @Option(names = "--plain", description = "Restore into ordinary directories, on any local filesystem.")
    boolean plain;

    ConnectOptions addTo(ConnectOptions options, Location target) throws BadSettingException {
        if ((!recipients.isEmpty() && !target.traits().encrypts())
                || (fullEvery != null && !target.traits().entriesNeedParents())) {
            throw new UsageException("--recipient and --full-every need an archive: or s3:// location as the target");
        }
        if (plain && !(target instanceof Location.Local)) {
            throw new UsageException("--plain needs a directory on this machine as the target");
        }
        List<String> keys = new ArrayList<>();
        for (String recipient : recipients) {
            keys.add(ArchiveOptions.parseRecipient(recipient));
        }
        ArchiveOptions given = options.archive();
        Duration period = fullEvery == null ? null : Durations.parse(fullEvery, false);
        return options.withArchive(new ArchiveOptions(keys, given.identity(), period, given.s3Endpoint()));
    }

    Endpoint open(Location target, ConnectOptions options, Invocation invocation) throws IOException {
        return plain ? EndpointFactory.openPlain(target.path()) : EndpointFactory.open(target, options, invocation);
    }
}
