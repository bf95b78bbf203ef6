#!/bin/sh
# Packs what `make ports` has left in PORTS into FOLDER: a tarball and a .deb with man pages and completions, and a zip file for Windows.
set -eu
umask 022
executable=$1/vkrepro
folder=$2
version=$("$executable" --version | cut -d' ' -f2)
name=vkrepro-$version-$(uname -m)-linux
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

share=$stage/$name/share
mkdir -p "$folder" "$share/man/man1" "$share/doc/vkrepro" "$share/bash-completion/completions" \
    "$share/zsh/vendor-completions" "$share/fish/vendor_completions.d"
install -D "$executable" "$stage/$name/bin/vkrepro"
"$executable" internal manual "$share/man/man1"
gzip -9n "$share"/man/man1/*.1
"$executable" completions bash >"$share/bash-completion/completions/vkrepro"
"$executable" completions zsh >"$share/zsh/vendor-completions/_vkrepro"
"$executable" completions fish >"$share/fish/vendor_completions.d/vkrepro.fish"
cp -r README.md LICENSE-* docs "$share/doc/vkrepro/"
tar -C "$stage" --owner=0 --group=0 -czf "$folder/$name.tar.gz" "$name"

windows=vkrepro-$version-x86_64-windows
mkdir "$stage/$windows"
cp -r "$1/vkrepro.exe" README.md LICENSE-* docs "$stage/$windows/"
"$executable" completions powershell >"$stage/$windows/vkrepro.ps1"
(cd "$stage" && zip -qr "$windows.zip" "$windows")
mv "$stage/$windows.zip" "$folder/"

if command -v dpkg-deb >/dev/null; then
    mkdir -p "$stage/deb/DEBIAN"
    mv "$stage/$name" "$stage/deb/usr"
    cp LICENSE-MIT "$stage/deb/usr/share/doc/vkrepro/copyright"
    cat >"$stage/deb/DEBIAN/control" <<CONTROL
Package: vkrepro
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${MAINTAINER:-The vkrepro project}
Section: devel
Priority: optional
Depends: libc6, libvulkan1
Recommends: mesa-vulkan-drivers | vulkan-icd
Suggests: vulkan-validationlayers
Description: Vulkan capture and replay that checks the result
 Captures a Vulkan program, replays it on any GPU, and says where the results
 differ and who is at fault.
CONTROL
    dpkg-deb --root-owner-group --build "$stage/deb" "$folder" >/dev/null
fi
ls "$folder"/vkrepro*
