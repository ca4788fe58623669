#!/bin/sh
# Rebuild latin.hnbp from the fonts in fonts.txt. Needs apt-get and hnb, but no root:
# the packages are unpacked in a temporary folder, not installed.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

set --
while read -r package files; do
    case $package in "#"*) continue ;; esac
    (cd "$work" && apt-get download -qq "$package" && dpkg -x "$package"_*.deb "$package")
    for file in $files; do
        set -- "$@" "$(find "$work/$package" -type f -name "$file" | sort | head -n 1)"
    done
done <"$here/fonts.txt"
hnb priors build "$@" --out "$here/latin.hnbp"
