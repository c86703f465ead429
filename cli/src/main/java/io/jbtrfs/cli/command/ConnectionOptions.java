package io.jbtrfs.cli.command;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How to reach a location, for every command that takes one. */
public final class ConnectionOptions {
    @Option(
            names = "--ssh-command",
            paramLabel = "COMMAND",
            description = "Run this in place of ssh, as rsync's -e does.")
    @Nullable
    String sshCommand;

    @Option(
            names = "--remote-command",
            paramLabel = "COMMAND",
            description = "Start jbtrfs at the far end with this, such as 'sudo jbtrfs'.")
    @Nullable
    String remoteCommand;

    @Option(names = "--key", paramLabel = "FILE", description = "This client's key, for a jbtrfs:// location.")
    @Nullable
    HostPath key;

    @Option(
            names = "--server-key",
            paramLabel = "FINGERPRINT",
            description = "The key that a jbtrfs:// server must have.")
    @Nullable
    String serverKey;

    @Mixin
    ImageArguments images = new ImageArguments();

    @Option(names = "--identity", paramLabel = "FILE", description = "The secret age keys for an encrypted archive.")
    @Nullable
    HostPath identity;

    @Option(
            names = "--s3-endpoint",
            paramLabel = "URL",
            description = "The server of an s3:// location, if it is not Amazon's.")
    @Nullable
    String s3Endpoint;

    public ConnectOptions with(Invocation invocation, WireCompression compression, long limitRate)
            throws BadSettingException {
        return new ConnectOptions(
                sshCommand,
                remoteCommand,
                key,
                serverKey == null ? null : Fingerprint.parse(serverKey),
                compression,
                limitRate,
                images.options(invocation),
                new ArchiveOptions(
                        List.of(),
                        identity,
                        null,
                        s3Endpoint == null ? null : ArchiveOptions.parseEndpoint(s3Endpoint)));
    }

    public Endpoint open(Location location, Invocation invocation) throws IOException {
        return EndpointFactory.open(location, with(invocation, WireCompression.AUTO, 0), invocation);
    }

    public Optional<HostPath> identity() {
        return Optional.ofNullable(identity);
    }

    public static Location parse(String argument) throws BadSettingException {
        return Location.parse(Bytes.of(argument));
    }
}
