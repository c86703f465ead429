#!/usr/bin/env bash
# Makes the images in samples.tar.xz, which have free space caches of version 1. The newest kernels no longer write those.
#
#   bin/test-kernels --run 'bash integration-tests/src/test/space-cache/make-samples.sh' 6.1 |
#       grep -v '^\[' | base64 -d > samples.tar.xz
set -euo pipefail
cd "$(mktemp -d)"
mkdir top
for layout in separate mixed; do
    # Only a block group of 100 MiB gets a cache.
    truncate -s 1400M $layout.img
    mkfs.btrfs -q -m single -R ^free-space-tree $([[ $layout == separate ]] || echo --mixed) $layout.img > /dev/null
    mount -o space_cache=v1 $layout.img top
    head -c 20M /dev/zero > top/other
    sync -f top
    btrfs -q subvolume create top/old
    head -c 8M /dev/zero > top/old/file
    umount top
    fallocate --dig-holes $layout.img
done
tar --sparse -c ./*.img | xz | base64
