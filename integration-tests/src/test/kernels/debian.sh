# shellcheck shell=bash
# Turns one of Debian's kernel packages into a kernel and an initramfs. Nothing is installed.

# The suite that has each series of kernels.
declare -A suite_of=([5.10]=bullseye [6.1]=bookworm [6.12]=trixie [6.18]=trixie-backports)

# Where this machine gets Debian's packages.
debian_mirror() {
    # shellcheck disable=SC2016 # apt expands it.
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

# use_suite SUITE DIRECTORY sets $apt_options, with which apt sees that suite alone and leaves the machine's lists as they are.
use_suite() {
    [[ -n $(debian_mirror) ]] || apt_get update
    [[ -n $(debian_mirror) ]] || fail "apt knows no source of Debian's packages, so no kernel can be fetched"
    mkdir -p "$2/lists/partial" "$2/none"
    # Backports has only what it replaces, so it comes with its base.
    printf 'deb [arch=amd64 signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s main\n' \
        "$(debian_mirror) $1" "$(debian_mirror) ${1%-backports}" | uniq > "$2/sources.list"
    apt_options=(
        -qq -o "Dir::Etc::SourceList=$2/sources.list" -o "Dir::Etc::SourceParts=$2/none" -o "Dir::State::Lists=$2/lists"
        -o "Dir::Cache=$2" -o Dir::State::Status=/dev/null -o "APT::Sandbox::User=$(id -un)"
        -o Acquire::Retries=5 -o Acquire::Languages=none
    )
    apt-get "${apt_options[@]}" update --error-on=any
}

# fetch_kernel SERIES DIRECTORY SCRATCH makes DIRECTORY, with vmlinuz and the files of an initramfs that lacks only its init.
fetch_kernel() (
    series=$1 suite=${suite_of[$1]}
    mkdir -p "$3/result/initramfs/modules"
    cd "$3" || exit
    use_suite "$suite" "$PWD/apt"
    package=$(apt-cache "${apt_options[@]}" pkgnames "linux-image-$series." | sed -nE '/[0-9]-amd64$/p' | sort -V | tail -n 1)
    [[ -n $package ]] || fail "Debian's suite $suite does not offer Linux $series"
    echo "Fetching $package from $suite"
    apt-get "${apt_options[@]}" download "$package" busybox-static
    for deb in *.deb; do dpkg-deb --extract "$deb" unpacked; done

    release=${package#linux-image-}
    [[ -e unpacked/lib ]] || ln -s usr/lib unpacked/lib
    cp "unpacked/boot/vmlinuz-$release" result/vmlinuz
    cp "$(find unpacked -type f -path '*/bin/busybox')" result/initramfs/
    depmod --basedir unpacked "$release"
    modprobe --dirname unpacked --set-version "$release" --config /dev/null --show-depends --all \
        virtio_pci 9pnet_virtio 9p overlay loop crypto-crc32c btrfs | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' > in-order
    number=100
    while read -r module; do
        xz --decompress --stdout --force "$module" > "result/initramfs/modules/$number.ko"
        ((++number))
    done < in-order
    mv --no-target-directory result "$2"
)
