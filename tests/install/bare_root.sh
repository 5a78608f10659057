#!/bin/sh
# Usage: bare_root.sh TARBALL DEB
# Tries the package's dependencies, and the lists behind `make run` and `make test`, each in a
# minimal Debian root, where nothing is installed by accident. Needs root, and takes some minutes.
set -eu
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
trap 'exit 130' INT TERM

# Usage: inside ROOT COMMANDS    Their mounts and processes end with their namespaces.
inside() {
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child sh -ec '
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive \
      chroot "$1" sh -ec "$2"' sh "$@"
}

# shellcheck disable=SC2016
source=$(apt-get indextargets --format '$(CODENAME) $(REPO_URI)' 'Label: Debian' | head -n 1)
[ -n "$source" ] || { echo "apt knows no Debian mirror; try apt-get update" >&2; exit 1; }
debootstrap --variant=minbase "${source% *}" "$work/sources" "${source#* }"
apt-config dump Acquire > "$work/sources/etc/apt/apt.conf.d/99acquire"
mkdir "$work/sources/starling"
tar -xf "$1" -C "$work/sources/starling" --strip-components=1
inside "$work/sources" 'apt-get update -qq'
cp -a "$work/sources" "$work/package"

cp "$2" "$work/package/starling.deb"
inside "$work/package" 'apt-get install -y -qq --no-install-recommends /starling.deb
  cd /tmp; sh /starling/tests/install/command.sh /usr'
inside "$work/sources" 'apt-get install -y -qq --no-install-recommends make
  cd /starling; make run; make test; make deb'
echo "The lists of packages are complete."
