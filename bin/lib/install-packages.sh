# shellcheck shell=bash

# apt_get ARGUMENT... runs it quietly, as root.
apt_get() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" "$@"
}

# install_packages PROGRAM=PACKAGE... installs the Debian package of each program that is missing.
install_packages() {
    local pair missing=()
    for pair; do
        command -v "${pair%=*}" > /dev/null || missing+=("${pair#*=}")
    done
    ((${#missing[@]})) || return 0
    command -v apt-get > /dev/null || { echo "ERROR: install these packages first: ${missing[*]}" >&2; return 1; }
    echo "Installing ${missing[*]}"
    apt_get update || echo "The package lists could not all be updated; trying those at hand" >&2
    apt_get install -y --no-install-recommends "${missing[@]}"
}
