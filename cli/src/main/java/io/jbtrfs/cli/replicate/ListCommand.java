package io.jbtrfs.cli.replicate;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Columns;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.DiskReport;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.location.Location;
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
            writeJson(where, listing, invocation.console());
        } else if (where.traits().entriesNeedParents()) {
            ArchiveTable.print(listing, invocation);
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
        if (!listed.stored().equals(StoredForm.SUBVOLUME)) {
            return ArchiveTable.state(listed.stored());
        }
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

    private void writeJson(Location where, Listing listing, Console console) throws IOException {
        try (JsonOutput output = new JsonOutput(console, "list")) {
            JsonGenerator json = output.generator();
            json.writeStartObject();
            output.field("location", where.toBytes());
            if (listing.freeBytes() < 0) {
                json.writeNullField("free_bytes");
            } else {
                json.writeNumberField("free_bytes", listing.freeBytes());
            }
            json.writeArrayFieldStart("subvolumes");
            for (ListedSubvolume listed : listing.subvolumes()) {
                writeSubvolume(output, listed);
            }
            json.writeEndArray();
            json.writeArrayFieldStart("partial_transfers");
            for (PartialTransfer partial : listing.partialTransfers()) {
                json.writeStartObject();
                output.field("name", partial.identity().name().bytes());
                output.field("uuid", partial.identity().uuid());
                output.field("parent_uuid", partial.identity().parentUuid());
                json.writeNumberField("bytes", ResumeToken.bytesOf(partial));
                json.writeEndObject();
            }
        }
    }

    private void writeSubvolume(JsonOutput output, ListedSubvolume listed) throws IOException {
        JsonGenerator json = output.generator();
        Subvolume subvolume = listed.subvolume();
        Subvolume.Receipt receipt = subvolume.receipt();
        json.writeStartObject();
        output.field("name", listed.path().bytes());
        json.writeStringField("state", state(listed));
        json.writeBooleanField("read_only", subvolume.readOnly());
        output.unsignedField("id", subvolume.id());
        output.field("uuid", subvolume.uuid());
        output.field("parent_uuid", subvolume.parentUuid());
        output.field("received_uuid", subvolume.receivedUuid());
        output.unsignedField("generation", subvolume.generation());
        json.writeNumberField("created", subvolume.otime().seconds());
        if (receipt == null) {
            json.writeNullField("received");
        } else {
            json.writeNumberField("received", receipt.rtime().seconds());
        }
        if (withSizes) {
            json.writeFieldName("exclusive_bytes");
            DiskReport.write(json, sizes.get(subvolume.id()));
        }
        if (!listed.stored().equals(StoredForm.SUBVOLUME)) {
            ArchiveTable.writeFields(json, listed.stored());
        }
        json.writeEndObject();
    }
}
