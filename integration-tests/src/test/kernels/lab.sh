# shellcheck shell=bash
# What the checks work with. Each runs in a directory of its own, beside the filesystem ../source.

fail() { echo "$*" >&2; exit 1; }

# Emulation is slow, and one end of a link must not take the other for dead because of that.
export JBTRFS_JAVA_OPTIONS="${JBTRFS_JAVA_OPTIONS-} -Djbtrfs.silenceMillis=900000"
jbtrfs() { timeout 15m "$JBTRFS" "$@"; }

# exits CODE COMMAND... leaves all that it printed in the file "said".
exits() {
    local code=0
    "${@:2}" > said 2>&1 || code=$?
    cat said
    ((code == $1)) || fail "'${*:2}' exited with $code and not with $1"
}

said() { grep -qE -- "$1" said || fail "it did not say '$1'"; }

is_empty() { [[ -z $(ls -A "$1") ]] || fail "'$1' holds $(ls -A "$1")"; }

has_encoded_io() { (($(< /sys/fs/btrfs/features/send_stream_version) >= 2)); }

format() {
    truncate -s 256M "$1"
    mkfs.btrfs -q -K -m single "$1" > /dev/null
}

# new_btrfs DIRECTORY [MOUNT-OPTIONS] mounts a new DIRECTORY.img there.
new_btrfs() {
    format "$1.img"
    mkdir "$1"
    mount -o "${2:-defaults}" "$1.img" "$1"
}

# remount DIRECTORY, so that what is read next comes from the disk.
remount() {
    umount "$1"
    mount "$1.img" "$1"
}

# first_data_chunk IMAGE prints its logical address, its length and its offset in the image.
first_data_chunk() {
    btrfs inspect-internal dump-tree -t chunk "$1" | awk '
        / CHUNK_ITEM / { logical = $6 + 0 }
        / type / { data = / type DATA/; size = $2 }
        data && / devid / && !found++ { print logical, size, $6 }'
}

# set_read_only SUBVOLUME 0|1 keeps the received UUID, which 'btrfs property set' would clear.
set_read_only() {
    perl -e 'open(my $top, "<", $ARGV[0]) or die $!; ioctl($top, 0x4008941a, my $flags = pack("Q", $ARGV[1] << 1)) or die $!' "$@"
}

listing() (
    cd "$1" || exit
    {
        find . -type d -printf '%p: directory %m %U:%G %T@\n' -o -printf '%p: %y %m %U:%G %T@ %s bytes %n links %l\n'
        find . -type f -exec md5sum {} +
        find . -type c -exec stat -c '%n: device %t:%T' {} +
        getfattr -RPhd -m - -e hex . | awk '/^# file: / { file = $0 } /=0x/ { print file, $0 }'
    } | LC_ALL=C sort
)

# same_tree SOURCE COPY
same_tree() {
    listing "$1" > expected
    listing "$2" > found
    diff -a expected found || fail "'$2' differs from '$1'"
}

# is_replica SOURCE REPLICA
is_replica() {
    same_tree "$@"
    btrfs subvolume show "$2" > shown
    grep -q "Received UUID:.*$(btrfs subvolume show "$1" | awk '$1 == "UUID:" { print $2 }')" shown || fail "'$2' has the wrong received UUID"
    grep -q 'Flags:.*readonly' shown || fail "'$2' is writable"
}

# The directory holds a replica of each snapshot of the source, and nothing else.
has_replicas() {
    diff <(ls -A "$snapshots") <(ls -A "$1") || fail "'$1' has other names than the source"
    is_replica "$snapshots/home.1" "$1/home.1"
    is_replica "$snapshots/home.2" "$1/home.2"
}

# Compressed data arrived as it is stored where the kernel can do that, and else decoded.
kept_compression() {
    local found=false expected=false
    [[ $(filefrag -v "$1/text") != *encoded* ]] || found=true
    ! has_encoded_io || expected=true
    [[ $found == "$expected" ]] || fail "whether '$1/text' is compressed should be $expected"
}

# make_source sets $snapshots to a directory with home.1 and home.2. As on most machines, the mount shows only one subvolume.
make_source() {
    new_btrfs source
    btrfs -q subvolume create source/inner
    umount source
    mount -o subvol=inner,compress=zstd source.img source
    snapshots=$PWD/source/snapshots
    mkdir "$snapshots"
    btrfs -q subvolume create source/home
    (
        cd source/home || exit
        mkdir -p papers/drafts gone
        seq 200000 > text
        head -c 3000001 /dev/urandom > noise
        seq 500 > papers/inline
        echo tiny > $'papers/drafts/not utf-8 \xff'
        for i in {1..30}; do seq "$((i * 300))" > "gone/$i"; done
        cp --reflink=always noise papers/reflink
        ln text papers/hard-link
        ln -s ../text papers/symlink
        mkfifo fifo
        mknod device c 1 3
        xfs_io -f -c 'pwrite -q 1m 5000' -c 'falloc 2m 64k' -c 'truncate 5m' sparse
        touch nocow && chattr +C nocow && head -c 70000 noise > nocow
        seq 3000 > program && chown 12:34 program && chmod 4751 program && setcap cap_net_raw+p program
        setfattr -n user.colour -v red papers text
        btrfs -q subvolume snapshot -r . "$snapshots/home.1"

        seq 500000 560000 | dd of=text bs=64k seek=3 conv=notrunc status=none
        xfs_io -c 'fpunch 64k 128k' -c 'pwrite -q 1000000 10' -c 'truncate 2500000' noise
        seq 700 >> papers/inline
        seq 9 >> program && setcap cap_net_raw+p program
        mv papers/drafts drafts && mv papers drafts/
        rm -r gone
        cp --reflink=always text new-reflink
        seq 7 7 700000 > new-text
        setfattr -x user.colour text
        btrfs -q subvolume snapshot -r . "$snapshots/home.2"
    )
}

# start_sshd gives the PATH an ssh to which "backup" is an sshd on loopback, with jbtrfs on its own PATH.
start_sshd() {
    mkdir -p /run/sshd ssh/near ssh/far
    ssh-keygen -q -t ed25519 -N '' -f ssh/host
    ssh-keygen -q -t ed25519 -N '' -f ssh/user
    echo "[127.0.0.1]:2222 $(< ssh/host.pub)" > ssh/known
    printf '#!/bin/sh\nexec "%s" "$@"\n' "$JBTRFS" > ssh/far/jbtrfs
    printf '#!/bin/sh\nexec "%s" -F "%s" "$@"\n' "$(command -v ssh)" "$PWD/ssh/config" > ssh/near/ssh
    chmod +x ssh/far/jbtrfs ssh/near/ssh
    printf '%s\n' 'Host backup' 'HostName 127.0.0.1' 'Port 2222' "IdentityFile $PWD/ssh/user" \
        "UserKnownHostsFile $PWD/ssh/known" 'KexAlgorithms curve25519-sha256' 'BatchMode yes' > ssh/config
    printf '%s\n' 'ListenAddress 127.0.0.1:2222' "HostKey $PWD/ssh/host" "AuthorizedKeysFile $PWD/ssh/user.pub" \
        'StrictModes no' 'LoginGraceTime 0' "PidFile $PWD/ssh/pid" \
        "SetEnv \"JBTRFS_JAVA_OPTIONS=$JBTRFS_JAVA_OPTIONS\" HOME=$PWD/ssh PATH=$PWD/ssh/far:/usr/bin:/bin" > ssh/server
    "$(command -v sshd)" -f ssh/server
    PATH=$PWD/ssh/near:$PATH
    for _ in {1..600}; do [[ -s ssh/pid ]] || sleep 0.5; done
    [[ -s ssh/pid ]] || fail "sshd did not start"
}
