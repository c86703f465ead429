# shellcheck shell=bash
# The part of bin/demo that needs no root. It runs in the scratch directory, with the functions of bin/demo.

demo_with_images() {
    . "$root/bin/lib/build-state.sh"
    load_build

    say "Making two btrfs images in $scratch, with no mount and no root"
    "$java" "@$build/lib/jvm-options" -cp "$build/lib/jbtrfs.jar" io.jbtrfs.cli.SampleStreams .
    show "jbtrfs image create source.img 1G"
    show "jbtrfs image create backup.img 1G"
    show "jbtrfs receive --compress zstd -f monday.stream source.img"
    show "jbtrfs receive --compress zstd -f tuesday.stream source.img"

    say "A full backup: compressed data travels as it is stored, and holes not at all"
    show "jbtrfs send --compressed-data source.img/monday | tee stream | jbtrfs receive backup.img/laptop"
    compare_unpacked monday

    say "An incremental backup, after a rename, a reflink copy and a few more lines in a log"
    show "jbtrfs send --compressed-data -p source.img/monday source.img/tuesday | tee stream | jbtrfs receive backup.img/laptop"
    compare_unpacked tuesday

    say "Deleting the older backup, and what the image of 1 GiB takes on disk before and after"
    show "du -k backup.img"
    show "jbtrfs image delete backup.img/laptop/monday"
    show "du -k backup.img"

    say "Removing both images"
}

# Unpacks a snapshot from each image into ordinary directories, and compares those.
compare_unpacked() {
    mkdir -p source backup
    jbtrfs send -q "source.img/$1" | jbtrfs receive -q --plain --no-owner --skip-xattr '*' source 2> unpack.log || fail "$(cat unpack.log)"
    jbtrfs send -q "backup.img/laptop/$1" | jbtrfs receive -q --plain --no-owner --skip-xattr '*' backup 2> unpack.log || fail "$(cat unpack.log)"
    compare "$1"
}
