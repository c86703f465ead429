package io.jbtrfs.packaging;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Gathers the licences and notices that the libraries carry. A text that several carry is given once. */
final class Notices {
    private static final Pattern NOTICE =
            Pattern.compile("(?i)(.*/)?([^/]*-)?(licen[cs]e|notice|copying)[^/]*(?<!\\.class)");

    private Notices() {}

    static String of(Path lib, String ourVersion) throws IOException {
        Map<String, List<String>> placesOfText = new LinkedHashMap<>();
        List<String> without = new ArrayList<>();
        for (Path jar : librariesIn(lib, ourVersion)) {
            Map<String, String> notices = noticesIn(jar);
            notices.forEach((entry, text) ->
                    placesOfText.computeIfAbsent(text, _ -> new ArrayList<>()).add(jar.getFileName() + ": " + entry));
            if (notices.isEmpty()) {
                without.add(jar.getFileName().toString());
            }
        }
        StringBuilder all = new StringBuilder("""
                The licences and notices in the libraries that come with jbtrfs. Those of the
                Java runtime are in runtime/legal. These libraries carry none in their jars:

                """);
        without.forEach(jar -> all.append("  ").append(jar).append('\n'));
        String rule = "=".repeat(80);
        placesOfText.forEach(
                (text, places) -> all.append(String.join("\n", "", rule, String.join("\n", places), rule, text, "")));
        return all.toString();
    }

    private static List<Path> librariesIn(Path lib, String ourVersion) throws IOException {
        try (Stream<Path> files = Files.list(lib)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .filter(file ->
                            !file.toString().endsWith("-" + ourVersion + ".jar") && !file.endsWith("jbtrfs.jar"))
                    .sorted()
                    .toList();
        }
    }

    private static Map<String, String> noticesIn(Path jar) throws IOException {
        Map<String, String> notices = new LinkedHashMap<>();
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (NOTICE.matcher(entry.getName()).matches()) {
                    try (InputStream in = zip.getInputStream(entry)) {
                        notices.put(
                                entry.getName(), new String(in.readAllBytes(), StandardCharsets.UTF_8).stripTrailing());
                    }
                }
            }
        }
        return notices;
    }
}
