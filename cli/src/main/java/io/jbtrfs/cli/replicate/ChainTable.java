package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.output.Columns;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.model.Name;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;

/** What {@code list} shows of an archive. Without {@code -v} it fits a terminal. */
public final class ChainTable {
    private ChainTable() {}

    static void print(Listing listing, Invocation invocation) throws IOException {
        Map<UUID, Name> names = new HashMap<>();
        Stream.concat(listing.subvolumes().stream(), listing.siblings().stream())
                .forEach(one -> names.put(one.subvolume().uuid(), one.name()));
        boolean verbose = invocation.verbosity() > 0;
        Columns table = new Columns();
        table.add("NAME", "STATE", "SIZE", "PARENT", verbose ? "CREATED" : "", verbose ? "UUID" : "");

        for (ListedSubvolume listed : listing.subvolumes()) {
            StoredForm link = listed.stored();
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

    public static void warnOfFaults(Listing listing, Invocation invocation) {
        listing.subvolumes().stream()
                .map(ListedSubvolume::stored)
                .filter(link -> link.fault() != null)
                .map(link -> (link.unchecked() ? "a chain cannot be checked: " : "a chain is broken: ") + link.fault())
                .distinct()
                .forEach(invocation::warn);
    }

    static String state(StoredForm link) {
        if (link.fault() != null) {
            return link.unchecked() ? "unreadable" : "broken";
        }
        return link.encrypted() ? "encrypted" : "archived";
    }

    static JsonObject json(StoredForm link) {
        return JsonObject.of("stored_bytes", link.storedBytes())
                .put("encrypted", link.encrypted())
                .put("fault", link.fault());
    }
}
