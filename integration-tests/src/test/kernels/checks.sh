# shellcheck shell=bash
# What bin/test-kernels checks in each guest, which is thrown away afterwards with all that is mounted here.
# usage: checks.sh [--short | CHECK...]
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=integration-tests/src/test/kernels/lab.sh
. "$(dirname "$0")/lab.sh"

short=(ssh-pipe to-stock scrub lost-write)
long=(replicate resume job from-stock compressed-data image plain pin balance edits space-cache)

# shellcheck disable=SC2029,SC2033 # The far end has the same paths, and a jbtrfs of its own.
check_ssh_pipe() {
    local option=--compressed-data
    has_encoded_io || option=--proto=2
    new_btrfs target
    jbtrfs send $option "$snapshots/home.1" | ssh backup jbtrfs receive "$PWD/target"
    jbtrfs send $option -p "$snapshots/home.1" "$snapshots/home.2" | ssh backup jbtrfs receive "$PWD/target"
    remount target
    has_replicas target
    kept_compression target/home.2
}

check_replicate() {
    new_btrfs target
    exits 0 jbtrfs replicate --format json "$snapshots" target
    said '"parent" *: *"home.1"'
    remount target
    has_replicas target
    kept_compression target/home.2
    exits 0 jbtrfs verify "$snapshots" target

    btrfs -q subvolume snapshot target/home.2 target/forged
    printf X | dd of=target/forged/text bs=1 seek=777777 conv=notrunc status=none
    touch -r target/home.2/text target/forged/text
    set_read_only target/forged 1
    exits 1 jbtrfs verify "$snapshots/home.2" target/forged
    said 'text: differs in contents$'
}

check_resume() {
    new_btrfs target
    printf '#!/bin/bash\nexec ssh "$@" < <(stdbuf -o0 head -c 2000000)\n' > cut-ssh
    chmod +x cut-ssh
    JBTRFS_JAVA_OPTIONS+=' -Djbtrfs.checkpointBytes=500000' \
        exits 1 jbtrfs replicate --retries 0 --compress none --ssh-command ./cut-ssh "$snapshots" "ssh://backup$PWD/target"
    [[ ! -e target/home.1 ]] || fail "half a snapshot was published"
    exits 0 jbtrfs replicate --format json "$snapshots" target
    said '"resumed_at" *: *[1-9]'
    remount target
    has_replicas target
}

check_job() {
    local source=${snapshots%/*} night
    new_btrfs target
    btrfs -q subvolume snapshot "$snapshots/home.2" "$source/live"
    mkdir "$source/nightly"
    cat > jobs.toml <<END
state-file = "$PWD/state"
[[job]]
name = "live"
subvolume = "$source/live"
snapshots = "$source/nightly"
timestamp-format = "short"
keep-min = "latest"
verify = true
[[job.target]]
location = "$PWD/target"
scrub-every = "30d"
END
    for night in 01 02; do
        seq "1$night" 30000 >> "$source/live/text"
        TZ=UTC exits 0 jbtrfs run -c jobs.toml --now "2026-07-${night}T03:00Z"
        is_replica "$source/nightly/live.202607$night" "target/live.202607$night"
    done
    same_tree "$source/live" target/live.20260702
    [[ ! -e $source/nightly/live.20260701 ]] || fail "the older snapshot was not pruned"
    exits 0 btrfs scrub status target
    said 'Status: *finished'
}

check_scrub() {
    local file logical offset block
    new_btrfs disk compress=zstd
    btrfs -q subvolume create disk/live
    head -c 200000 /dev/urandom > disk/live/plain
    seq 30000 > disk/live/compressed
    seq 40000 > disk/live/intact
    btrfs -q subvolume snapshot -r disk/live disk/kept
    btrfs -q subvolume delete -c disk/live
    read -r logical _ offset < <(first_data_chunk disk.img)
    for file in plain compressed; do
        block=$(filefrag -v -b4096 "disk/kept/$file" | awk -F '[:. ]+' '$2 == "0" { print $5 }')
        echo $((block * 4096 - logical + offset + 4200))
    done > places
    umount disk
    while read -r offset; do printf damage | dd of=disk.img bs=1 seek="$offset" conv=notrunc status=none; done < places
    mount disk.img disk

    exits 3 jbtrfs scrub start -B disk
    said "'plain' in snapshot 'kept'"
    said "'compressed' in snapshot 'kept'"
    ! grep intact said || fail "an intact file was called damaged"
}

check_to_stock() {
    new_btrfs target
    jbtrfs send "$snapshots/home.1" | btrfs receive target
    # Choosing the parent among the clone sources takes opening a subvolume by its number.
    jbtrfs send -c "$snapshots/home.1" "$snapshots/home.2" | exits 0 btrfs receive target
    said '^At snapshot home.2'
    has_replicas target
}

check_from_stock() {
    local options=()
    ! has_encoded_io || options=(--compressed-data)
    new_btrfs target
    { btrfs send "${options[@]}" "$snapshots/home.1" && btrfs send "${options[@]}" -p "$snapshots"/home.{1,2}; } | jbtrfs receive target
    remount target
    has_replicas target
}

# Where the kernel cannot give compressed extents, asking for them is an error that says so.
check_compressed_data() {
    if has_encoded_io; then
        new_btrfs target
        jbtrfs send --compressed-data "$snapshots/home.2" | btrfs receive target
        is_replica "$snapshots/home.2" target/home.2
        kept_compression target/home.2
    else
        exits 1 jbtrfs send --compressed-data -f stream "$snapshots/home.2"
        said 'needs Linux 5.18'
    fi
}

# This kernel mounts our image, and takes the compressed extents that come out of one.
check_image() {
    jbtrfs image create ours.img 256M
    jbtrfs replicate "$snapshots" ours.img
    mkdir ours
    mount ours.img ours
    has_replicas ours
    umount ours

    format stock.img
    mkdir stock
    mount stock.img stock
    jbtrfs replicate ours.img stock
    has_replicas stock
    umount stock
    new_btrfs target
    jbtrfs replicate stock.img target
    remount target
    has_replicas target
    kept_compression target/home.2
}

# After one mount every free space cache of version 1 looks current, and the next mount trusts it.
check_space_cache() {
    local write
    truncate -s 1400M cached.img
    mkfs.btrfs -q -K -m single -R ^free-space-tree cached.img > /dev/null
    mkdir cached
    mount -o space_cache=v1 cached.img cached
    head -c 20M /dev/zero > cached/other
    btrfs -q subvolume create cached/old
    head -c 4M /dev/zero > cached/old/file
    umount cached
    for write in replicate delete; do
        exits 0 btrfs inspect-internal dump-tree -t root cached.img
        said 'FREE_SPACE UNTYPED'
        case $write in
        replicate) jbtrfs replicate "$snapshots" cached.img ;;
        delete) jbtrfs image delete cached.img/old ;;
        esac
        mount cached.img cached
        touch cached/note
        umount cached
        btrfs check cached.img
        mount cached.img cached
        head -c 20M /dev/zero > "cached/after-$write"
        remount cached
        is_replica "$snapshots/home.2" cached/home.2
        umount cached
    done
    btrfs check --check-data-csum cached.img
}

check_plain() {
    { btrfs send "$snapshots/home.1" && btrfs send -p "$snapshots"/home.{1,2}; } > stream
    new_btrfs disk
    jbtrfs receive --plain -f stream disk
    same_tree "$snapshots/home.1" disk/home.1
    same_tree "$snapshots/home.2" disk/home.2
}

# A snapshot can be neither deleted nor made writable while it is sent, and can be afterwards.
check_pin() {
    local held=${snapshots%/*}/held
    btrfs -q subvolume snapshot -r "$snapshots/home.1" "$held"
    jbtrfs send "$held" | {
        head -c 17 > /dev/null
        exits 1 btrfs subvolume delete "$held"
        exits 1 btrfs property set "$held" ro false
        cat > /dev/null
    }
    btrfs subvolume delete "$held"
}

# Linux 5.10 does not let a balance and a send run at once. Where both run, the stream is still exact.
check_balance() {
    local code=0
    new_btrfs target
    jbtrfs send "$snapshots/home.2" | {
        dd bs=17 count=1 iflag=fullblock status=none
        btrfs -q balance start --full-balance "$snapshots" >&2 || code=$?
        cat
        [[ $code == 0 || $(uname -r) == 5.10.* ]] || fail "the balance exited with $code"
    } | btrfs receive target
    is_replica "$snapshots/home.2" target/home.2
}

# The disk takes metadata, but no more file data. The kernel does not report that of an encoded write.
check_lost_write() {
    local source=${snapshots%/*}/lost length offset name options=()
    mkdir "$source"
    btrfs -q subvolume create "$source/live"
    for name in 1 2; do
        seq "${name}000000" "${name}200000" | dd of="$source/live/text" conv=notrunc bs=64k status=none
        btrfs -q subvolume snapshot -r "$source/live" "$source/$name"
    done
    mkdir pool target
    mount -t tmpfs -o size=300M pool pool
    format pool/disk
    fallocate -l 256M pool/disk
    read -r _ length offset < <(first_data_chunk pool/disk)
    fallocate --punch-hole -o "$offset" -l "$length" pool/disk
    mount -o nodiscard pool/disk target

    for name in 1 2; do
        sync -f target
        mount -o "remount,size=$(df --output=used -k pool | tail -n 1 | tr -d ' ')k" pool
        exits 1 jbtrfs replicate "$source/$name" target
        said '^ERROR: '
        umount target
        mount -o remount,size=300M pool
        mount -o nodiscard pool/disk target
        [[ ! -e target/$name ]] || fail "'$name' was published without its data"
        exits 0 jbtrfs replicate --format json "$source/$name" target
        umount target
        mount -o nodiscard pool/disk target
        is_replica "$source/$name" "target/$name"
    done
    said '"parent" *: *"'
}

check_edits() {
    local name
    new_btrfs target
    btrfs send "$snapshots/home.1" > stream
    for name in untouched deduplicated renamed top-mode top-xattr top-entry file; do
        btrfs receive -f stream target
        mv target/home.1 "target/$name"
    done
    xfs_io -r -c "dedupe target/untouched/noise 0 0 1m" target/deduplicated/noise
    [[ $(filefrag -v target/deduplicated/noise) != $(filefrag -v target/renamed/noise) ]]
    mv target/renamed target/renamed-again
    for name in top-mode top-xattr top-entry file; do set_read_only "target/$name" 0; done
    chmod 700 target/top-mode
    setfattr -n user.new -v 1 target/top-xattr
    rm target/top-entry/fifo
    printf X | dd of=target/file/text conv=notrunc status=none
    touch -r target/untouched/text target/file/text
    for name in top-mode top-xattr top-entry file; do set_read_only "target/$name" 1; done

    for _ in before-balance after-balance; do
        exits 0 jbtrfs list target
        for name in untouched deduplicated renamed-again; do said "^$name +replica "; done
        for name in top-mode top-xattr top-entry file; do said "^$name +edited "; done
        btrfs -q balance start --full-balance target
    done

    btrfs -q subvolume delete target/{untouched,renamed-again}
    btrfs send -p "$snapshots"/home.{1,2} > stream
    jbtrfs receive -f stream target
    is_replica "$snapshots/home.2" target/home.2
    btrfs -q subvolume delete target/{deduplicated,home.2}
    exits 1 jbtrfs receive -f stream target
    [[ ! -e target/home.2 ]] || fail "an edited replica served as a parent"
}

case ${1-} in
'') set -- "${short[@]}" "${long[@]}" ;;
--short) set -- "${short[@]}" ;;
esac
for check; do
    [[ $(type -t "check_${check//-/_}") == function ]] || fail "ERROR: '$check' is none of the checks: ${short[*]} ${long[*]}"
done

echo "Linux $(uname -r)"
cd "$(mktemp -d)"
make_source
start_sshd
failures=0
for check; do
    SECONDS=0
    mkdir "$check"
    # In the condition of an if or before ||, a failing command would not stop the check.
    set +e
    (
        set -eE
        trap 'echo "failed: $BASH_COMMAND" >&2' ERR
        cd "$check"
        "check_${check//-/_}"
    ) > "$check.log" 2>&1
    status=$?
    set -e
    if ((status == 0)); then
        echo "  ok      $check ($SECONDS s)"
    else
        echo "  FAILED  $check"
        tail -n 30 "$check.log" | sed 's/^/          /'
        ((++failures))
    fi
done
((failures == 0))
