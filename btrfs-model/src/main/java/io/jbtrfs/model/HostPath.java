package io.jbtrfs.model;

import java.util.Arrays;
import java.util.stream.Collectors;

/** A path on this machine as the user gave it: absolute or relative, and maybe running into an image. */
public record HostPath(Bytes bytes) {
    public static HostPath of(String losslessText) {
        return new HostPath(Bytes.of(losslessText));
    }

    public HostPath resolve(Name name) {
        return resolve(BytePath.of(name));
    }

    public HostPath resolve(BytePath below) {
        if (below.isTop()) {
            return this;
        }
        boolean endsInSlash = !bytes.isEmpty() && bytes.at(bytes.length() - 1) == '/';
        return new HostPath(endsInSlash ? bytes.concat(below.bytes()) : bytes.join('/', below.bytes()));
    }

    /** The same path without doubled or trailing slashes, or "." as a part. */
    public HostPath normalized() {
        String parts = Arrays.stream(bytes.toLosslessText().split("/"))
                .filter(part -> !part.isEmpty() && !part.equals("."))
                .collect(Collectors.joining("/"));
        return of(isAbsolute() ? "/" + parts : parts.isEmpty() ? "." : parts);
    }

    public boolean isAbsolute() {
        return !bytes.isEmpty() && bytes.at(0) == '/';
    }

    @Override
    public String toString() {
        return bytes.toString();
    }
}
