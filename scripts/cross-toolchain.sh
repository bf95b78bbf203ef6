#!/bin/sh
# Gathers in FOLDER what builds vkrepro for other systems, and leaves the usual toolchain alone.
#   zig/    Zig as a linker that knows every old glibc, and a script in bin/ for each Linux target
#   rust/   Debian's Rust with the source of its library, only where rustup cannot add the targets
set -eu

GLIBC=2.17
LINKERS="ziglang==0.14.1 cargo-zigbuild==0.24.1"
RUST_PACKAGES="rustc-web cargo-web rust-web-clippy rust-web-src libstd-rust-web-dev"

gather_linkers() {
    python3 -m venv "$folder/zig"
    "$folder/zig/bin/pip" -q --disable-pip-version-check install $LINKERS
    mkdir "$work/bin"
    for pair in x86_64:x86_64 i686:x86; do
        cat >"$work/bin/${pair%:*}-cc" <<SCRIPT
#!/bin/sh
zig=\$(dirname "\$0")/../zig/bin
PATH=\$zig:\$PATH exec "\$zig/cargo-zigbuild" zig cc -- -fno-sanitize=all -target ${pair#*:}-linux-gnu.$GLIBC "\$@"
SCRIPT
    done
    chmod +x "$work"/bin/*
    mv "$work/bin" "$folder/"
}

# The packages conflict with rustup, so they are unpacked and not installed.
unpack_rust() {
    echo "Unpacking Debian's Rust into $folder" >&2
    library=$(apt-cache depends libstd-rust-web-dev | sed -n 's/ *Depends: //p')
    llvm=$(apt-cache depends "$library" | sed -n 's/ *Depends: \(libllvm.*\)/\1/p')
    (cd "$work" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download $RUST_PACKAGES "$library" "$llvm")
    for package in "$work"/*.deb; do dpkg -x "$package" "$work/rust"; done
    mv "$work/rust" "$folder/"
}

[ $# = 1 ] || {
    echo "usage: $0 FOLDER" >&2
    exit 2
}
mkdir -p "$1"
folder=$(cd "$1" && pwd)
# Inside the folder, so that a finished part moves into place whole.
work=$(mktemp -d "$folder/work.XXXXXX")
trap 'rm -rf "$work"' EXIT

[ -d "$folder/bin" ] || gather_linkers
[ -d "$folder/rust" ] ||
    RUSTUP_MAX_RETRIES=0 timeout 300 rustup -q target add x86_64-pc-windows-gnu i686-unknown-linux-gnu 2>/dev/null ||
    unpack_rust
