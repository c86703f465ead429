# shellcheck shell=sh
# What the launcher and the build both need to know. The caller sets $root to the checkout.

# Sets $build and $java, and fails if there is no build that can run.
load_build() {
    [ -r "$root/build/current" ] && { read -r build && read -r java; } <"$root/build/current" &&
        build=$root/build/$build && [ -x "$java" ] && [ -d "$build" ]
}

sources_changed() {
    [ -f "$root/pom.xml" ] &&
        [ -n "$(find "$root/pom.xml" "$root"/*/pom.xml "$root"/*/src/main "$root/bin/lib" -newer "$build/started" -print -quit 2>/dev/null)" ]
}
