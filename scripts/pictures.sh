#!/bin/sh
# Usage: pictures.sh STARLING PAGE
# Runs the `sh` blocks of a page in an empty folder, and copies the SVG files beside the page.
set -eu

PATH=$(dirname "$(realpath "$1")"):$PATH
page=$(realpath "$2")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

cd "$folder"
sed -n '/^```sh$/,/^```$/{/^```/!p}' "$page" | sh -e
cp ./*.svg "$(dirname "$page")"
