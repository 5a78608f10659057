#!/bin/sh
# Usage: unshare --mount check.sh TARBALL    As root, in the checkout.
# Installs the last commit in each way, and uses it as another user with the sources gone. All that
# it writes is in memory and ends with its mount namespace, so the machine stays as it was.
set -eu
[ "$(readlink /proc/self/ns/mnt)" != "$(readlink /proc/$PPID/ns/mnt)" ] ||
  { echo "check.sh needs a mount namespace of its own; run make installcheck" >&2; exit 2; }
work=$(mktemp -d)
trap 'cd /; umount --lazy "$work"; rmdir "$work"' EXIT
trap 'exit 130' INT TERM
mount -t tmpfs -o mode=755 tmpfs "$work"

home=$work/home
checks=$work/checks
mkdir "$home" "$home/tarball"
cp -r tests/install "$checks"
tar -xf "$1" -C "$home/tarball" --strip-components=1
git clone --quiet --bare --no-local . "$home/starling.git"
chown -R nobody: "$home" "$checks"
checkout=$PWD
cd "$home"
mount -t tmpfs tmpfs "$checkout"

as_user() {
  setpriv --reuid=nobody --regid=nogroup --clear-groups \
    env -i HOME="$home" USER=nobody PATH=/usr/bin:/bin "$@"
}

quietly() {
  "$@" > "$work/log" 2>&1 || { cat "$work/log"; echo "failed: $*" >&2; exit 1; }
}

in_empty_folder() {
  as_user env --chdir="$(as_user mktemp -d -p "$home")" "$@"
}

clone() {
  as_user git clone --quiet "file://$home/starling.git" "$home/clone"
}

# The arguments, if any, set Lua's search path.
use_module() {
  in_empty_folder "$@" lua5.4 "$checks/library.lua"
  in_empty_folder "$@" lua5.4 "$checks/guest.lua"
}

use_command() {
  quietly in_empty_folder sh "$checks/command.sh" "$1"
  quietly as_user MANPATH="$1/share/man" man --where starling
  quietly as_user XDG_DATA_DIRS="$1/share" bash -ec '. /usr/share/bash-completion/bash_completion
    __load_completion starling; complete -p starling'
}

nothing_left() {
  left=$(find "$@")
  [ -z "$left" ] || { echo "left behind: $left" >&2; exit 1; }
}

echo "From a clone, with clang: make install"
prefix="$home/my programs"
clone
quietly as_user make -C clone -j"$(nproc)" CC=clang WERROR=-Werror install PREFIX="$prefix"
rm -rf clone
use_command "$prefix"
use_module LUA_CPATH="$prefix/lib/lua/5.4/?.so;;"
clone
quietly as_user make -C clone uninstall PREFIX="$prefix"
nothing_left "$prefix" ! -type d -o -name '*starling*'

echo "From a clone: luarocks make"
rocks="luarocks --lua-version 5.4 --local"
# shellcheck disable=SC2086
quietly as_user env --chdir=clone $rocks make --deps-mode none # Debian's modules serve
rm -rf clone
use_module LUA_CPATH="$home/.luarocks/lib/lua/5.4/?.so;;"
# shellcheck disable=SC2086
quietly as_user $rocks remove --deps-mode none starling
nothing_left .luarocks -name '*starling*'

echo "From the tarball, with gcc: make deb"
quietly as_user make -C tarball CC=gcc WERROR=-Werror deb
mv tarball/build/*.deb "$work/starling.deb"
rm -rf tarball
for folder in /etc /usr /var; do
  mkdir -p "$work/changes$folder" "$work/overlay$folder"
  mount -t overlay overlay $folder \
    -o "lowerdir=$folder,upperdir=$work/changes$folder,workdir=$work/overlay$folder"
done
quietly dpkg --install --no-triggers "$work/starling.deb"
use_command /usr
use_module
quietly dpkg --purge --no-triggers starling
nothing_left "$work/changes/usr" -name '*starling*' ! -type c # an overlay's mark of a removed file

echo "Each way to install works."
