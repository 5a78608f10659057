#!/bin/sh
# Usage: deb.sh FOLDER VERSION MAINTAINER
# Packs what is installed in FOLDER/debian/starling, and leaves the package beside FOLDER.
set -eu
umask 022
cd "$1"
root=debian/starling
module=$(find $root -name starling.so)
mkdir $root/DEBIAN

# LAPACKE, librsvg, the libraries for workbooks and the Lua modules are loaded at run time, where
# dpkg-shlibdeps does not see them. libxlsxwriter must be the version that was built against.
writer=$(dpkg-query -W -f '${Depends}' libxlsxwriter-dev | grep -o 'libxlsxwriter[0-9][0-9]*')
cat > debian/control <<CONTROL
Source: starling
Section: math
Priority: optional
Maintainer: $3

Package: starling
Architecture: any
Depends: \${shlibs:Depends}, libexpat1, liblapacke, $writer, libzip4 | libzip5, lua-argparse,
 lua-dkjson, lua-filesystem
Recommends: ca-certificates, fonts-liberation, git, librsvg2-2
Suggests: bash-completion, lua5.4, slurm-client
Built-Using: $(dpkg-query -W -f '${source:Package} (= ${source:Version})' liblua5.4-dev)
Description: optimisation workbench scripted in Lua
 Starling minimises objectives that are written in Lua or run as programs,
 compares solvers in experiments with statistical reports, and schedules
 flexible job shops. This package has the command and the module for Lua 5.4.
CONTROL

cat > debian/changelog <<CHANGELOG
starling ($2) unstable; urgency=medium

  * Starling $2.

 -- $3  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
CHANGELOG

gzip -9n < debian/changelog > $root/usr/share/doc/starling/changelog.gz
gzip -9n $root/usr/share/man/man1/starling.1
strip --strip-unneeded --remove-section=.comment $root/usr/bin/starling "$module"
dpkg-shlibdeps $root/usr/bin/starling "$module"
dpkg-gencontrol -P$root
(cd $root && find usr -type f -print0 | sort -z | xargs -0 md5sum > DEBIAN/md5sums)
dpkg-deb --root-owner-group --build $root ..
