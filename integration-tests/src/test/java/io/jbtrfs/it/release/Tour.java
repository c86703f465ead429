package io.jbtrfs.it.release;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs the steps of a tour on the samples, and notes each command's exit code and JSON keys. tour.txt has the form. */
final class Tour {
    private static final String COMMAND = "jbtrfs ";
    private static final String SHELL = "$ ";
    private static final String FACT = "    ";

    private final Samples samples;
    private final Function<List<String>, Program> program;

    Tour(Samples samples, Lab lab, Function<List<String>, Program> program) throws IOException {
        this.samples = samples;
        this.program = program;
        for (int number = 1; number <= 3; number++) {
            Files.createSymbolicLink(samples.path("device" + number), lab.loopDevice(lab.sparseFile(Lab.GIB)));
        }
        String uuid = UUID.randomUUID().toString();
        lab.keep(() -> Files.deleteIfExists(Samples.ROOTS_SCRUBS.resolve("scrub.status." + uuid)));
        samples.shell("mkfs.btrfs -q -K -U $1 device1", uuid);
        Files.createSymbolicLink(
                samples.path("pool"), lab.mount(samples.path("device1")).path());
    }

    /** The steps, each command followed by its facts. */
    List<String> record(List<String> steps) throws IOException {
        List<String> lines = new ArrayList<>();
        for (String step : steps) {
            if (step.startsWith(COMMAND) || step.startsWith(SHELL)) {
                lines.add(step);
                SortedSet<String> facts = take(step);
                // A key goes without saying if its type, or something inside it, is noted.
                facts.stream()
                        .filter(fact ->
                                facts.stream().noneMatch(other -> other.matches(Pattern.quote(fact) + "[:.\\[].*")))
                        .forEach(fact -> lines.add(FACT + fact));
            }
        }
        return lines;
    }

    /** Takes the steps of a record again, and gives those of its facts that no longer hold. */
    List<String> brokenFactsOf(List<String> record) throws IOException {
        List<String> broken = new ArrayList<>();
        String step = "";
        Set<String> facts = Set.of();
        for (String line : record) {
            if (!line.startsWith(FACT)) {
                step = line;
                facts = take(step);
            } else if (!facts.contains(line.strip())) {
                broken.add(step + ": " + line.strip());
            }
        }
        return broken;
    }

    private SortedSet<String> take(String step) throws IOException {
        SortedSet<String> facts = new TreeSet<>();
        if (step.startsWith(SHELL)) {
            samples.shell(step.substring(SHELL.length()));
            return facts;
        }
        List<String> words = Stream.of(step.split(" +", -1))
                .skip(1)
                .map(word -> word.replace("@", samples.path("").toString()))
                .toList();
        Outcome outcome = program.apply(words).run();
        facts.add("exits " + outcome.exitCode());
        if (outcome.out().startsWith("{")) {
            addKeys(outcome.out(), facts);
        } else if (words.contains("prometheus")) {
            outcome.out()
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .forEach(line -> facts.add(line.replaceAll("=\"[^\"]*\"| \\S+$", "")));
        }
        return facts;
    }

    /** Each key as its path, and again with its type unless it is null. */
    private static void addKeys(String json, Set<String> facts) throws IOException {
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token; (token = parser.nextToken()) != null; ) {
                if (token.isScalarValue() || token.isStructEnd()) {
                    String path = pathOf(parser.getParsingContext());
                    facts.add(path);
                    if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
                        facts.add(
                                path + (token.isNumeric() ? ": number" : token.isBoolean() ? ": boolean" : ": string"));
                    }
                }
            }
        }
        facts.remove("");
    }

    private static String pathOf(JsonStreamContext context) {
        return context.inRoot()
                ? ""
                : pathOf(context.getParent()) + (context.inArray() ? "[]" : "." + context.getCurrentName());
    }
}
