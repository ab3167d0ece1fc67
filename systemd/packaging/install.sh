#!/bin/sh
# Installs this folder as the Debian package would. Files that are already in /etc are kept.
set -e
cd "$(dirname "$0")"
[ "$(id -u)" = 0 ] || { echo "Run this as root: sudo $0" >&2; exit 2; }

before=$(/usr/bin/vehicle-planner --version 2>/dev/null || true)
tar --create usr | tar --extract --directory / --no-same-owner --no-overwrite-dir --keep-directory-symlink
tar --create etc | tar --extract --directory / --no-same-owner --skip-old-files --keep-directory-symlink
./postinst configure "$before"
