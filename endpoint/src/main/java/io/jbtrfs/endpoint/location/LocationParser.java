package io.jbtrfs.endpoint.location;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads locations. Users and hosts reach ssh's command line, so they may hold nothing that it or a shell acts on. */
final class LocationParser {
    private static final Pattern URL = Pattern.compile("([A-Za-z][A-Za-z0-9+-]*)://([^/]*)(.*)", Pattern.DOTALL);
    private static final Pattern AUTHORITY = Pattern.compile("(?:(?<user>\\w[\\w.@+-]*)@)?"
            + "(?:(?<host>\\w[\\w.-]*)|\\[(?<address>[0-9A-Fa-f:.]+(?:%[\\w.-]+)?)])(?::(?<port>\\d{1,5}))?");

    private static final Pattern BUCKET = Pattern.compile("[A-Za-z0-9][\\w.-]{1,254}");
    private static final Bytes ARCHIVE = Bytes.of("archive:");

    private LocationParser() {}

    static Location parse(Bytes bytes) throws BadSettingException {
        if (bytes.isEmpty() || bytes.indexOf('\0', 0) >= 0) {
            throw new BadSettingException("a location cannot " + (bytes.isEmpty() ? "be empty" : "hold a NUL byte"));
        }
        if (bytes.startsWith(ARCHIVE)) {
            if (bytes.equals(ARCHIVE)) {
                throw bad(bytes, "write it as archive:/path");
            }
            return new Location.Archive(withoutTrailingSlashes(bytes.slice(ARCHIVE.length(), bytes.length())));
        }
        Matcher url = URL.matcher(bytes.toLosslessText());
        if (!url.matches()) {
            return new Location.Local(withoutTrailingSlashes(bytes));
        }
        String scheme = url.group(1).toLowerCase(Locale.ROOT);
        List<String> schemes = List.of("ssh", "jbtrfs", "s3");
        if (!schemes.contains(scheme)) {
            throw bad(bytes, Spelling.unknown("scheme", scheme, schemes));
        }
        if (scheme.equals("s3")) {
            if (!BUCKET.matcher(url.group(2)).matches()) {
                throw new BadSettingException(
                        "'" + bytes + "' is not a location: write it as s3://bucket/prefix",
                        new Advice.WithOption("s3-endpoint", "name the server with %s"));
            }
            return new Location.S3(
                    url.group(2), withoutTrailingSlashes(Bytes.of(url.group(3).isEmpty() ? "/" : url.group(3))));
        }
        boolean ssh = scheme.equals("ssh");
        String form = ssh ? "ssh://[user@]host[:port]/path" : "jbtrfs://host[:port]/path";
        Matcher authority = AUTHORITY.matcher(url.group(2));
        if (!authority.matches() || url.group(3).isEmpty() || (!ssh && authority.group("user") != null)) {
            throw bad(bytes, "write it as " + form);
        }
        String host = Objects.requireNonNullElse(authority.group("host"), authority.group("address"));
        Integer port = authority.group("port") == null ? null : Integer.valueOf(authority.group("port"));
        if (port != null && (port < 1 || port > 65_535)) {
            throw bad(bytes, "a port is between 1 and 65535");
        }
        HostPath path = withoutTrailingSlashes(Bytes.of(url.group(3)));
        return ssh
                ? new Location.Ssh(authority.group("user"), host, port, path)
                : new Location.Tls(host, port == null ? Location.Tls.DEFAULT_PORT : port, path);
    }

    private static HostPath withoutTrailingSlashes(Bytes path) {
        int end = path.length();
        while (end > 1 && path.at(end - 1) == '/') {
            end--;
        }
        return new HostPath(path.slice(0, end));
    }

    private static BadSettingException bad(Bytes location, String fault) {
        return new BadSettingException("'" + location + "' is not a location: " + fault);
    }
}
