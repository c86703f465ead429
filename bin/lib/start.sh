# shellcheck shell=sh
# Starts the JVM. The checkout's launcher and the packages' both end here, with $java and $lib set.

case ${0##*/} in
btrfs-send) set -- send "$@" ;;
btrfs-receive) set -- receive "$@" ;;
esac

# The optimising compiler takes more processor time from these than it gives back: they are short, or their work is
# in the kernel or in native libraries. An archive's hashes and ciphers do need it.
case "$* " in
"replicate"*" archive:"* | "replicate"*" s3://"*) compiler= ;;
"send "* | "receive "* | "replicate "* | "list "* | "status "* | "prune "*)
    compiler="-XX:TieredStopAtLevel=1 -XX:-AOTReplayTraining"
    ;;
*) compiler= ;;
esac

# In the C locale, which cron has, the JVM cannot open its own files if their path is not ASCII.
case $java$lib in *[!\ -~]*) export LC_ALL=C.UTF-8 ;; esac

# shellcheck disable=SC2086,SC2154 # The options are words, and the launcher sets the paths.
exec "$java" "@$lib/jvm-options" "-XX:AOTCache=$lib/jbtrfs.aot" "-Djava.library.path=$lib/native" $compiler \
    $JBTRFS_JAVA_OPTIONS -cp "$lib/jbtrfs.jar" io.jbtrfs.cli.Main "$@"
