#!/bin/sh
# Builds vkrepro for Windows, and for Linux with both layers and against an old glibc.
#   release  into TARGET/ports
#   test     unoptimised, which is quicker, and for 32-bit Linux too, into TARGET/ports/test
#   lint     only runs clippy on the code for those systems
set -eu

WINDOWS=x86_64-pc-windows-gnu
NARROW=i686-unknown-linux-gnu
WIDE=x86_64-unknown-linux-gnu

[ $# = 2 ] || {
    echo "usage: $0 release|test|lint TARGET" >&2
    exit 2
}
"$(dirname "$0")/cross-toolchain.sh" "$2/cross"
target=$(cd "$2" && pwd)
tools=$target/cross
export CARGO_INCREMENTAL=0
export CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_LINKER="$tools/bin/i686-cc" CC_i686_unknown_linux_gnu="$tools/bin/i686-cc"

# Arguments: a target that the usual toolchain may lack, Cargo's command, and its options.
cross() (
    triple=$1 command=$2 rust=$tools/rust/usr
    shift 2
    if [ -d "$rust" ]; then
        export PATH="$rust/bin:$PATH" LD_LIBRARY_PATH="$rust/lib/x86_64-linux-gnu:$rust/lib" RUSTC_BOOTSTRAP=1
        export CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
    fi
    # A folder for each lets them build at once.
    CARGO_TARGET_DIR=$tools/$triple cargo "$command" --locked -p vkrepro --target "$triple" "$@"
)

# Arguments: the folder to fill, the profile, and what to do for 32-bit Linux, where even a check builds the layer.
build() {
    mkdir -p "$1"
    cross $WINDOWS build --profile "$2" &
    trap wait EXIT
    cross $NARROW "$3" --profile "$2"
    VKREPRO_BUILD_LAYER_32=$tools/$NARROW/$NARROW/$2/layer/library CARGO_TARGET_DIR=$tools/$WIDE \
        CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=$tools/bin/x86_64-cc CC_x86_64_unknown_linux_gnu=$tools/bin/x86_64-cc \
        cargo build --locked -p vkrepro --profile "$2" --target $WIDE
    wait $!
    install "$tools/$WIDE/$WIDE/$2/vkrepro" "$tools/$WINDOWS/$WINDOWS/$2/vkrepro.exe" "$1/"
}

case $1 in
release) build "$target/ports" release check ;;
test)
    export CARGO_PROFILE_DEV_OPT_LEVEL=0
    build "$target/ports/test" quick build
    install "$tools/$NARROW/$NARROW/quick/vkrepro" "$target/ports/test/vkrepro-32"
    ;;
lint)
    export CARGO_PROFILE_DEV_OPT_LEVEL=0
    cross $WINDOWS clippy --profile quick -- -D warnings
    ;;
*) exit 2 ;;
esac
