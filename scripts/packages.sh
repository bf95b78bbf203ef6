#!/bin/sh
# Installs the Debian packages that a make target needs, or names them on another system.
set -eu

build="gcc libc6-dev"
programs="$build libvulkan1 libvulkan-dev mesa-vulkan-drivers chromium-common glslang-tools libxcb1-dev
    libx11-dev libwayland-dev python3 xvfb xauth glmark2-x11 libgl1-mesa-dri libgl1"
cross="$build gcc-mingw-w64-x86-64-posix python3-venv libgit2-1.5 libcurl4 libsqlite3-0 libedit2 libxml2 libz3-4"
case ${1:-} in
build) wanted=$build ;;
demo)
    wanted="$build libvulkan1"
    # Lavapipe stands in unless there is both a GPU and a driver.
    if [ ! -d /dev/dri ] || ! ls /usr/share/vulkan/icd.d/*.json >/dev/null 2>&1; then
        wanted="$wanted mesa-vulkan-drivers"
    fi
    ;;
test) wanted="$programs vulkan-validationlayers vulkan-tools ffmpeg chromium weston xdotool mangohud bsdutils bubblewrap neverball" ;;
lint) wanted="$cross g++" ;; # libFuzzer is C++.
ports) wanted="$cross zip" ;;
test-ports)
    wanted="$cross $programs wine wine64 unzip bsdutils gcc-multilib libvulkan1:i386 mesa-vulkan-drivers:i386"
    ;;
bench) wanted="$programs gfxreconstruct python3-venv time" ;;
verdicts)
    wanted="$programs python3-venv vulkan-tools vkd3d-demos ffmpeg supertuxkart neverball openarena godot3
        libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0 libxcb-image0 libxcb-render-util0"
    ;;
*)
    echo "usage: $0 build|demo|test|lint|ports|test-ports|bench|verdicts" >&2
    exit 2
    ;;
esac

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian. Make sure that you have what it calls:" $wanted >&2
    exit 0
fi

missing=
for package in $wanted; do
    case $package in *:*) name=$package ;; *) name=$package:$(dpkg --print-architecture) ;; esac
    dpkg-query -W -f '${Status}\n' "$name" "$package:all" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
echo "Installing with ${sudo:+sudo }apt-get:$missing" >&2
case $missing in *:i386*) $sudo dpkg --add-architecture i386 ;; esac
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
