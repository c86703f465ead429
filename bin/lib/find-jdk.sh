# shellcheck shell=sh

# Exports JAVA_HOME as a JDK of version 25 or later, or says how to get one and fails.
find_jdk() {
    on_path=$(readlink -f "$(command -v javac)" 2>/dev/null) || on_path=
    for jdk in "${JAVA_HOME:-}" "${on_path%/bin/javac}" /usr/lib/jvm/* /opt/*jdk* "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
        [ -x "$jdk/bin/javac" ] || continue
        feature=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$jdk/release" 2>/dev/null) || continue
        if [ "${feature:-0}" -ge 25 ]; then
            export JAVA_HOME="$jdk"
            return 0
        fi
    done
    echo "ERROR: jbtrfs needs JDK 25 or later; install openjdk-25-jdk-headless or Temurin 25 (adoptium.net), or set JAVA_HOME to one" >&2
    return 1
}
