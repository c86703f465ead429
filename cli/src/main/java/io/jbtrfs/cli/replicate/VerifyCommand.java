package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.command.ExclusionOptions;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.replication.Comparison;
import io.jbtrfs.replication.Counterparts;
import io.jbtrfs.replication.Difference;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Verifier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description =
                "Prove that replicas equal their sources, or that two snapshots are equal. Each side hashes its own, and only digests travel. Given one archive, check its checksums and chains.",
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs verify /pool/snapshots ssh://nas/srv/backup/laptop"})
public final class VerifyCommand extends Subcommand {
    @Option(names = "--file-flags", description = "Compare chattr flags too.")
    boolean fileFlags;

    @Mixin
    ExclusionOptions excluded = new ExclusionOptions();

    @Mixin
    ConnectionOptions connection = new ConnectionOptions();

    @Parameters(
            index = "0",
            paramLabel = "SOURCE",
            description = "A directory of snapshots, one snapshot, or an archive.")
    String source = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "TARGET",
            description = "A directory of replicas, or one snapshot.")
    @Nullable
    String target;

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        Location from = ConnectionOptions.parse(source);
        if (target == null) {
            return SelfCheck.run(from, connection, invocation);
        }
        Location to = ConnectionOptions.parse(target);
        try (Endpoint originals = connection.open(from, invocation);
                Endpoint copies = connection.open(to, invocation)) {
            Counterparts counterparts = Counterparts.of(originals, copies);
            Verifier verifier = new Verifier(originals, copies, new DigestScope(fileFlags, excluded.exclusions()));
            List<Comparison> results = new ArrayList<>();
            for (Pair pair : counterparts.pairs()) {
                results.add(verifier.compare(pair));
                if (!json) {
                    print(results.getLast(), invocation);
                }
            }
            boolean equal = counterparts.faults().isEmpty() && results.stream().allMatch(Comparison::isEqual);
            if (json) {
                JsonOutput.print(invocation.console(), "verify", json(results, counterparts, equal));
            }
            for (ListedSubvolume snapshot : counterparts.unreplicated()) {
                invocation.note(snapshot.path() + ": has no replica, so it was not compared");
            }
            counterparts.faults().forEach(fault -> Failures.print(invocation.console(), fault));
            return equal ? ExitCode.DONE : ExitCode.FAILED;
        }
    }

    private static void print(Comparison result, Invocation invocation) throws IOException {
        Console console = invocation.console();
        BytePath replica = result.pair().target().path();
        for (Difference difference : result.differences()) {
            console.println(replica + "/" + difference.path() + ": " + difference.describe());
        }
        if (!result.isEqual()) {
            long unlisted = result.differenceCount() - result.differences().size();
            console.println(replica + ": DIFFERENT from "
                    + result.pair().source().path() + " at " + paths(result.differenceCount())
                    + (unlisted == 0 ? "" : ", " + unlisted + " of them not shown"));
        } else if (!invocation.quiet()) {
            console.println(replica + ": equal, " + paths(result.paths()));
        }
    }

    private static String paths(long count) {
        return count + (count == 1 ? " path" : " paths");
    }

    private static JsonObject json(List<Comparison> results, Counterparts counterparts, boolean equal) {
        return JsonObject.of("equal", equal)
                .put("snapshots", results.stream().map(VerifyCommand::comparisonJson))
                .put("without_replica", counterparts.unreplicated().stream().map(ListedSubvolume::path))
                .put("errors", counterparts.faults());
    }

    private static JsonObject comparisonJson(Comparison result) {
        return JsonObject.of("source", result.pair().source().path())
                .put("target", result.pair().target().path())
                .put("equal", result.isEqual())
                .put("paths", result.paths())
                .put("difference_count", result.differenceCount())
                .put("differences", result.differences().stream().map(VerifyCommand::differenceJson));
    }

    private static JsonObject differenceJson(Difference difference) {
        return JsonObject.of("path", difference.path().isTop() ? "." : difference.path())
                .put("kind", wordFor(difference.kind()))
                .put("aspects", difference.aspects().stream().map(VerifyCommand::wordFor));
    }

    private static String wordFor(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
