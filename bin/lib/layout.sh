# shellcheck shell=sh
# The steps that bin/build and bin/package share. They run in the checkout, with JAVA_HOME set.

fail() {
    echo "ERROR: $*" >&2
    exit 1
}

# compile MODULE LOG
compile() {
    command -v mvn >/dev/null || fail "building jbtrfs needs Maven; install the package maven"
    mvn -B -Dquick -Dmaven.test.skip -pl "$1" -am package >"$2" 2>&1 || fail "building jbtrfs failed; see '$2'"
}

# run_from MODULE CLASS ARGUMENT...
run_from() {
    class_path=$(ls "$1/target/$1"-*.jar):$(cat "$1/target/classpath")
    shift
    "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -cp "$class_path" "$@"
}

# copy_libraries LIB. They are copies, because the jars in the user's Maven repository may change or be closed to others.
copy_libraries() {
    run_from cli io.jbtrfs.cli.install.Libraries "$1" || fail "copying the libraries failed"
    cp bin/lib/jvm-options "$1/"
}

# train JAVA LIB SCRATCH makes the AOT cache, which fits only that JVM and those jars. It holds no machine code,
# because the JVM would run that on another processor too, and crash.
train() (
    java=$1 lib=$2 scratch=$3
    mkdir "$scratch"
    trap 'rm -rf "$scratch"' EXIT
    "$java" "@$lib/jvm-options" -XX:-AOTAdapterCaching -XX:-AOTStubCaching "-XX:AOTCacheOutput=$lib/jbtrfs.aot" \
        "-Djava.library.path=$lib/native" -cp "$lib/jbtrfs.jar" io.jbtrfs.cli.AotTraining "$scratch"
)
