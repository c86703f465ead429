package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Access;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The clients that a server knows: one {@code FINGERPRINT ACCESS PATH} to a line. A key may have several paths. */
record ClientsFile(Map<Fingerprint, List<Grant>> grants) {
    private static final Pattern LINE = Pattern.compile("(\\H+)\\h+(\\H+)\\h+(.+)");

    /** No line may allow more than the ceiling does. */
    static ClientsFile parse(String text, HostPath file, HostPath root, Access ceiling) throws BadSettingException {
        Map<Fingerprint, List<Grant>> grants = new HashMap<>();
        int number = 0;
        for (String padded : text.lines().toList()) {
            number++;
            String line = padded.replaceAll("^\\h+|\\h+$", "");
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            try {
                add(line, root, ceiling, grants);
            } catch (IOException e) {
                throw new BadSettingException("'" + file + "', line " + number + ": " + e.getMessage(), e);
            }
        }
        return new ClientsFile(grants);
    }

    private static void add(String line, HostPath root, Access ceiling, Map<Fingerprint, List<Grant>> grants)
            throws IOException {
        Matcher fields = LINE.matcher(line);
        if (!fields.matches()) {
            throw new BadSettingException("write it as FINGERPRINT ACCESS PATH");
        }
        Fingerprint key = Fingerprint.parse(fields.group(1));
        Access access = Access.parse(fields.group(2));
        if (ceiling != Access.FULL && access != ceiling) {
            throw new BadSettingException(
                    "it gives " + access + " access, but the server runs with --access " + ceiling);
        }
        HostPath path = Grant.resolve(root, HostPath.of(pathIn(fields.group(3))));
        Grant everything = new Grant(root, BytePath.TOP, access);
        if (!everything.covers(path)) {
            throw new BadSettingException("'" + path + "' is outside the server's root, '" + root + "'");
        }
        Grant grant = new Grant(root, everything.locate(path), access);
        List<Grant> own = grants.computeIfAbsent(key, _ -> new ArrayList<>());
        if (own.stream().anyMatch(other -> other.below().equals(grant.below()) && other.access() != access)) {
            throw new BadSettingException("an earlier line gives this key other access to '" + path + "'");
        }
        if (own.stream().anyMatch(other -> narrowsFull(other, grant) || narrowsFull(grant, other))) {
            throw new BadSettingException(
                    "this key has full access to one path and less to a path below it, which would not hold; use two keys");
        }
        own.add(grant);
    }

    /** From above, a client could take a snapshot of what lies below, and read that. */
    private static boolean narrowsFull(Grant outer, Grant inner) {
        return outer.access() == Access.FULL
                && inner.access() != Access.FULL
                && inner.below().isWithin(outer.below());
    }

    /** The rest of the line up to a comment, or what stands in quotes. */
    private static String pathIn(String rest) throws BadSettingException {
        Matcher quoted = Pattern.compile("([\"'])(.*)\\1\\h*(?:#.*)?").matcher(rest);
        String path = quoted.matches() ? quoted.group(2) : rest.replaceFirst("(^|\\h+)#.*", "");
        if (path.isEmpty()) {
            throw new BadSettingException("it has no path");
        }
        return path;
    }

    /** What is allowed, and yet most likely a mistake. */
    List<String> doubts() {
        if (grants.isEmpty()) {
            return List.of("it names no client, so all are turned away");
        }
        return grants.values().stream()
                .flatMap(List::stream)
                .map(Grant::path)
                .filter(path -> !StandardCharsets.UTF_8
                        .newEncoder()
                        .canEncode(path.bytes().toLosslessText()))
                .map(path -> "'" + path + "' is not UTF-8, and is taken byte for byte")
                .toList();
    }

    boolean knows(Fingerprint key) {
        return grants.containsKey(key);
    }

    /** The key's narrowest line that covers the path. */
    Grant grantFor(Fingerprint key, HostPath path) throws IOException {
        List<Grant> own = grants.getOrDefault(key, List.of());
        if (own.isEmpty()) {
            throw new RefusedException("the key " + key + " is not in the clients file");
        }
        Grant best = null;
        for (Grant grant : own) {
            if (grant.covers(path) && (best == null || grant.below().isWithin(best.below()))) {
                best = grant;
            }
        }
        if (best == null) {
            String allowed = own.stream().map(grant -> "'" + grant.path() + "'").collect(Collectors.joining(" and "));
            throw new RefusedException(
                    "'" + path + "' is outside " + allowed + ", which is all that this client may reach");
        }
        return best;
    }
}
