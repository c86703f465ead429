package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Columns;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.Traits;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "list",
        description =
                "Show the subvolumes and partial transfers in a directory or an image, here or on another machine.",
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs list ssh://nas/srv/backup.img/laptop"})
public final class ListCommand extends Subcommand {
    @Mixin
    ConnectionOptions connection = new ConnectionOptions();

    @Option(
            names = "--sizes",
            description =
                    "Show what deleting each snapshot, and no other, would free. A mounted filesystem needs root and quotas for that.")
    boolean withSizes;

    /** By subvolume id. */
    private Map<Long, Long> sizes = Map.of();

    @Parameters(
            paramLabel = "LOCATION",
            description =
                    "A path, ssh://[user@]host[:port]/path, jbtrfs://host[:port]/path, archive:/path or s3://bucket/prefix.")
    String location = "";

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        Location where = ConnectionOptions.parse(location);
        Listing listing;
        try (Endpoint endpoint = connection.open(where, invocation)) {
            listing = endpoint.list().requirePresent(where);
            Optional<DiskFacet> disk = endpoint.disk();
            sizes = withSizes && disk.isPresent() ? disk.get().exclusiveSizes() : sizes;
        }
        if (json) {
            JsonOutput.print(invocation.console(), "list", json(where, listing));
        } else if (where.traits().entriesNeedParents()) {
            ChainTable.print(listing, invocation);
        } else {
            print(listing, invocation);
        }
        return ExitCode.DONE;
    }

    private void print(Listing listing, Invocation invocation) throws IOException {
        Columns table = new Columns();
        // Two whole UUIDs would leave a terminal's line no room for the name.
        boolean brief = invocation.console().out().isTerminal() && invocation.verbosity() < 1;
        table.add(
                "NAME", "STATE", "CREATED", "UUID", brief ? "RECEIVED" : "RECEIVED UUID", withSizes ? "EXCLUSIVE" : "");
        for (ListedSubvolume listed : listing.subvolumes()) {
            Subvolume subvolume = listed.subvolume();
            table.add(
                    listed.path(),
                    state(listed),
                    format(subvolume.otime()),
                    cell(subvolume.uuid(), brief),
                    cell(subvolume.receivedUuid(), brief),
                    sizeOf(subvolume));
        }
        for (PartialTransfer partial : listing.partialTransfers()) {
            table.add(
                    partial.identity().name(),
                    "partial, " + ByteSizes.format(ResumeToken.bytesOf(partial)),
                    "-",
                    "-",
                    cell(partial.identity().uuid(), brief));
        }
        table.print(invocation.console());
        invocation.detail(ByteSizes.format(listing.freeBytes()) + " free");
    }

    private static String cell(@Nullable UUID uuid, boolean brief) {
        return uuid == null ? "-" : brief ? uuid.toString().substring(0, 8) : uuid.toString();
    }

    private String sizeOf(Subvolume subvolume) {
        Long size = sizes.get(subvolume.id());
        return size != null ? ByteSizes.format(size) : withSizes ? "-" : "";
    }

    private static String state(ListedSubvolume listed) {

        if (!listed.subvolume().readOnly()) {
            return "writable";
        }
        return listed.edited() ? "edited" : listed.subvolume().receipt() == null ? "snapshot" : "replica";
    }

    static String format(Timestamp time) {
        try {
            return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
                    .format(Instant.ofEpochSecond(time.seconds()).atZone(ZoneId.systemDefault()));
        } catch (DateTimeException _) {
            return "@" + time.seconds();
        }
    }

    private JsonObject json(Location where, Listing listing) {
        return JsonObject.of("location", where)
                .put("free_bytes", listing.freeBytes() < 0 ? null : listing.freeBytes())
                .put("subvolumes", listing.subvolumes().stream().map(listed -> subvolumeJson(listed, where.traits())))
                .put("partial_transfers", listing.partialTransfers().stream().map(ListCommand::partialJson));
    }

    private static JsonObject partialJson(PartialTransfer partial) {
        return JsonObject.of("name", partial.identity().name())
                .put("uuid", partial.identity().uuid())
                .put("parent_uuid", partial.identity().parentUuid())
                .put("bytes", ResumeToken.bytesOf(partial));
    }

    private JsonObject subvolumeJson(ListedSubvolume listed, Traits traits) {
        boolean inChain = traits.entriesNeedParents();
        Subvolume subvolume = listed.subvolume();
        Subvolume.Receipt receipt = subvolume.receipt();
        JsonObject json = JsonObject.of("name", listed.path())
                .put("state", inChain ? ChainTable.state(listed.stored()) : state(listed))
                .put("read_only", subvolume.readOnly())
                .put("id", subvolume.id())
                .put("uuid", subvolume.uuid())
                .put("parent_uuid", subvolume.parentUuid())
                .put("received_uuid", subvolume.receivedUuid())
                .put("generation", subvolume.generation())
                .putSigned("created", subvolume.otime().seconds())
                .putSigned("received", receipt == null ? null : receipt.rtime().seconds());
        if (withSizes) {
            json.put("exclusive_bytes", sizes.get(subvolume.id()));
        }
        return inChain ? json.putAll(ChainTable.json(listed.stored())) : json;
    }
}
