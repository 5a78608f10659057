#!/bin/sh
# Usage: packages.sh GROUP...
# Installs the missing packages of each group on Debian or Ubuntu. Elsewhere, it lists them.
set -eu

packages_of() {
  case $1 in
    build) echo gcc libc6-dev pkg-config liblua5.4-dev libsleef-dev libedit-dev \
      libsqlite3-dev liblapacke-dev libzip-dev libexpat1-dev libxlsxwriter-dev \
      lua-filesystem lua-argparse lua-dkjson git ca-certificates ;;
    test) echo lua-busted bsdutils python3 librsvg2-2 fonts-liberation zip ;;
    fuzz) echo clang libclang-rt-dev zlib1g-dev ;;
    lint) echo clang-format clang-tidy lua-check ;;
    integration) echo chromium poppler-utils fonts-dejavu-core libxml2-utils texlive-latex-base \
      slurmctld slurmd slurm-client munge libreoffice-calc python3-openpyxl locales mount util-linux ;;
    deb) echo dpkg-dev ;;
    installcheck) echo clang lua5.4 luarocks man-db bash-completion ;;
    barecheck) echo debootstrap ;;
    bench) echo g++ libpagmo-dev libboost-serialization-dev libeigen3-dev time ;;
    peers) echo python3 python3-venv ;;
    *) echo "packages.sh: unknown group '$1'" >&2; exit 2 ;;
  esac
}

wanted=
for group; do wanted="$wanted $(packages_of "$group")"; done

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
  echo "Starling needs your system's equivalents of these Debian packages:$wanted" >&2
  exit 0
fi

missing=
for package in $wanted; do
  dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" -ne 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing. As root, run: apt-get install$missing" >&2
    exit 1
  fi
  as_root=sudo
fi
echo "Installing:$missing" >&2
$as_root apt-get update -qq || echo "Could not refresh the package lists; trying the old ones." >&2
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
