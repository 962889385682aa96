# shellcheck shell=bash
# shellcheck disable=SC2154 # The script that reads this file sets $cache and $work, two folders.
#
# Builds the board's operating system from Debian packages, which come from this machine's own apt sources. Nothing is
# installed on this machine. Each part is cached under a hash of its packages' versions and of the function that builds it.

# Debian's multiarch lets both Javas share one root, as 32-bit programs share a 64-bit kernel on a Raspberry Pi.
root_packages=(
  openjdk-17-jre-headless:arm64
  openjdk-17-jre-headless:armhf
  bash
  busybox
  libcoap3-bin
  util-linux
)

# Runs an apt command that sees ARM packages, and keeps its own lists.
board_apt() {
  "$1" -q -o Dir::State="$cache/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$cache/apt" \
    -o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=srcpkgcache.bin \
    -o APT::Architecture=arm64 -o APT::Architectures="arm64,armhf,$(dpkg --print-architecture)" \
    -o APT::Install-Recommends=false -o APT::Sandbox::User="$(id -un)" \
    -o Acquire::Languages=none -o Acquire::Retries=3 "${@:2}"
}

# Prints a package's direct dependencies whose names match a pattern.
dependencies() {
  board_apt apt-cache depends "$1" | awk '$1 == "Depends:" { print $2 }' | grep "$2"
}

# Prints the packages and all that they depend on.
with_dependencies() {
  board_apt apt-get install --simulate "$@" | awk '$1 == "Inst" { print $2 }'
}

# Prints the file name, which holds the version, and the checksum of each package.
package_files() {
  (cd "$work" && board_apt apt-get download --print-uris "$@") | cut -d ' ' -f 2- | sort
}

# Usage: unpack FOLDER PACKAGE...
unpack() {
  local downloads file
  downloads=$(mktemp -d -p "$work")
  (cd "$downloads" && board_apt apt-get download -q "${@:2}")
  for file in "$downloads"/*.deb; do
    dpkg-deb --extract "$file" "$1"
  done
  rm -rf "$downloads"
}

# Usage: cached PART INPUTS [ARGUMENT...]
# Prints the folder that `build_PART FOLDER ARGUMENT...` fills. INPUTS is text that names all that the part is made from.
cached() {
  local part=$1 key folder
  key=$({ echo "$2" && declare -f "build_$part" unpack archive; } | sha256sum | cut -c 1-16)
  folder=$cache/$part-$key
  if [ ! -d "$folder" ]; then
    echo "board: building the $part" >&2
    rm -rf "${cache:?}/$part"-*
    mkdir "$folder.partial"
    "build_$part" "$folder.partial" "${@:3}" >&2
    mv "$folder.partial" "$folder"
  fi
  echo "$folder"
}

# Prints a folder's content in the format of an initial RAM disk.
archive() {
  (cd "$1" && find . | cpio --create --format=newc --owner=0:0 --quiet)
}

build_root() {
  unpack "$work/root" "${@:2}"
  rm -rf "$work"/root/usr/share/{doc,info,locale,man}
  archive "$work/root" >"$1/root.cpio"
}

build_kernel() {
  unpack "$1" "${@:2}"
  local version
  version=$(ls "$1/lib/modules")
  depmod --basedir "$1" "$version"
  ln -s "boot/vmlinuz-$version" "$1/image"
  ln -s "usr/src/linux-headers-$version" "$1/headers"
  # Debian's Makefile includes the common headers by their installed path.
  # shellcheck disable=SC2016 # These are functions of make.
  sed -i 's,/usr/src/,$(dir $(realpath $(firstword $(MAKEFILE_LIST))))../,' "$1/headers/Makefile"
}

# Usage: copy_modules FOLDER MODULE...
# Copies kernel modules and those that they need, numbered in the order in which they must be loaded.
copy_modules() {
  local files file number=10
  files=$(modprobe --dirname "$kernel" --set-version "$(ls "$kernel/lib/modules")" --config /dev/null \
    --show-depends --all "${@:2}" | awk '$1 == "insmod" && !seen[$2]++ { print $2 }')
  mkdir "$1"
  while read -r file; do
    cp "$file" "$1/$((number++))-${file##*/}"
  done <<<"$files"
}

# Sets $root and $kernel to the folders of those parts.
# shellcheck disable=SC2034 # The script that reads this file uses $root.
prepare_system() {
  local names packages files headers
  mkdir -p "$cache/apt/lists/partial" "$cache/apt/archives/partial"
  board_apt apt-get update -q || echo "board: not every package list could be updated" >&2

  names=$(with_dependencies "${root_packages[@]}")
  mapfile -t packages <<<"$names"
  files=$(package_files "${packages[@]}")
  root=$(cached root "$files" "${packages[@]}")

  headers=$(dependencies linux-headers-arm64 '^linux-headers-')
  packages=(
    "$(dependencies linux-image-arm64 '^linux-image-')"
    "$headers"
    "$(dependencies "$headers" '^linux-headers-.*-common')"
    "$(dependencies "$headers" '^linux-kbuild-'):$(dpkg --print-architecture)"
  )
  files=$(package_files "${packages[@]}")
  kernel=$(cached kernel "$files" "${packages[@]}")
}
