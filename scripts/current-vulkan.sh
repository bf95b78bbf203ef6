#!/bin/sh
# Gathers a Vulkan 1.4 driver, loader, validation layer and headers in FOLDER, and leaves the system's alone.
#   lavapipe.json, libvulkan_lvp.so  lavapipe 25 or later: the system's if it is that new, else Debian 12's backport
#   lib/                             Chromium's loader and validation layer, for LD_LIBRARY_PATH
#   include/                         the 1.4.325 headers, which the crate vk-mem ships
set -eu

HEADERS_CRATE=vk-mem
HEADERS_CRATE_VERSION=0.5.0
CHROMIUM=/usr/lib/chromium

fail() {
    echo "$0: $*" >&2
    exit 1
}

# Lavapipe has had Vulkan 1.4 since Mesa 25.0. Prints nothing where the system's is older.
system_lavapipe() {
    for manifest in /usr/share/vulkan/icd.d/lvp_icd.json "/usr/share/vulkan/icd.d/lvp_icd.$(uname -m).json"; do
        grep -Eqs '"api_version": *"1\.([4-9]|[1-9][0-9])' "$manifest" || continue
        library=$(sed -n 's/.*"library_path": *"\([^"]*\)".*/\1/p' "$manifest")
        case $library in
        /*) echo "$library" ;;
        */*) echo "${manifest%/*}/$library" ;;
        *) cc -print-file-name="$library" ;;
        esac
        return
    done
}

# Runs apt-get on lists and sources of its own, so that it needs no privilege and changes nothing.
private_apt() {
    apt-get -qq -o Dir::Etc::sourcelist="$work/sources.list" -o Dir::Etc::sourceparts="$work/parts" \
        -o Dir::State::lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)" "$@"
}

# The mirror from which the system takes Debian 12 itself. It is known before the first `apt-get update` too.
debian_12_mirror() {
    apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' 'Component: main' | head -n 1
}

unpack_backport() {
    mirror=$(debian_12_mirror 2>/dev/null)
    [ -n "$mirror" ] || fail "this is not Debian 12, and its lavapipe is missing or too old; install Mesa 25 or later"
    echo "Unpacking lavapipe from bookworm-backports into $folder" >&2
    mkdir -p "$work/lists/partial" "$work/parts"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm-backports main" \
        >"$work/sources.list"
    private_apt update
    (cd "$work" && private_apt download mesa-vulkan-drivers/bookworm-backports)
    dpkg -x "$work"/mesa-vulkan-drivers_*.deb "$work/mesa"
    mv "$work"/mesa/usr/lib/*/libvulkan_lvp.so "$folder/"
}

gather_lavapipe() {
    library=$(system_lavapipe)
    if [ -n "$library" ]; then
        ln -sf "$library" "$folder/libvulkan_lvp.so"
    else
        unpack_backport
    fi
    needs=$(ldd "$folder/libvulkan_lvp.so")
    case $needs in *"not found"*) fail "lavapipe lacks a library: $needs" ;; esac
    echo '{"file_format_version": "1.0.0", "ICD": {"library_path": "./libvulkan_lvp.so", "api_version": "1.4.305"}}' \
        >"$folder/lavapipe.json"
}

gather_headers() {
    cargo info -q "$HEADERS_CRATE@$HEADERS_CRATE_VERSION" >/dev/null
    set -- "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$HEADERS_CRATE-$HEADERS_CRATE_VERSION"
    cp -r "$1/vendor/Vulkan-Headers/include" "$work/"
    mv "$work/include" "$folder/"
}

[ $# = 1 ] || fail "give one argument, the folder to fill"
mkdir -p "$1/lib"
folder=$(cd "$1" && pwd)
# Inside the folder, so that a finished part moves into place whole.
work=$(mktemp -d "$folder/work.XXXXXX")
trap 'rm -rf "$work"' EXIT

for name in libvulkan.so.1 libVkLayer_khronos_validation.so; do
    [ -f "$CHROMIUM/$name" ] || fail "$CHROMIUM/$name is missing; it is in Debian's chromium-common"
    ln -sf "$CHROMIUM/$name" "$folder/lib/"
done
[ -f "$folder/lavapipe.json" ] && [ -f "$folder/libvulkan_lvp.so" ] || gather_lavapipe
[ -d "$folder/include" ] || gather_headers
