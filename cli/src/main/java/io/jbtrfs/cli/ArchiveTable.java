package io.jbtrfs.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.model.Name;
import io.jbtrfs.transport.ByteSizes;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.Listing;
import io.jbtrfs.transport.archive.ArchiveLink;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** What {@code list} shows of an archive. Without {@code -v} it fits a terminal. */
final class ArchiveTable {
    private ArchiveTable() {}

    static void print(Listing listing, Invocation invocation) throws IOException {
        Map<UUID, Name> names = new HashMap<>();
        Stream.concat(listing.subvolumes().stream(), listing.siblings().stream())
                .forEach(one -> names.put(one.subvolume().uuid(), one.name()));
        boolean verbose = invocation.verbosity() > 0;
        Columns table = new Columns();
        table.add("NAME", "STATE", "SIZE", "PARENT", verbose ? "CREATED" : "", verbose ? "UUID" : "");

        for (Listed listed : listing.subvolumes()) {
            ArchiveLink link = Objects.requireNonNull(listed.link());
            UUID parent = link.parentUuid();
            table.add(
                    listed.path(),
                    state(link),
                    ByteSizes.format(link.storedBytes()),
                    parent == null ? "-" : Objects.toString(names.get(parent), parent.toString()),
                    verbose ? ListCommand.format(listed.subvolume().otime()) : "",
                    verbose ? listed.subvolume().uuid() : "");
        }
        table.print(invocation.console());
        warnOfFaults(listing, invocation);
    }

    static void warnOfFaults(Listing listing, Invocation invocation) {
        listing.subvolumes().stream()
                .flatMap(listed -> Optional.ofNullable(listed.link()).map(ArchiveLink::fault).stream())
                .distinct()
                .forEach(fault -> invocation.warn("a chain is broken: " + fault));
    }

    static String state(ArchiveLink link) {
        return link.fault() != null ? "broken" : link.encrypted() ? "encrypted" : "archived";
    }

    static void writeFields(JsonGenerator json, ArchiveLink link) throws IOException {
        json.writeNumberField("stored_bytes", link.storedBytes());
        json.writeBooleanField("encrypted", link.encrypted());
        json.writeStringField("fault", link.fault());
    }
}
