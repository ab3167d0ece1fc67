#!/usr/bin/env bash
# Called by publish.sh with its target. Lays out one tree, and wraps it as a .deb and as a tarball under artifacts/.
set -euo pipefail
cd "$(dirname "$0")/../.."
umask 022

target=$1
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props)
architecture=amd64 variant=
[[ $target != linux-arm64 ]] || architecture=arm64
[[ $target != x86-64-v3 ]] || variant=-v3

name=vehicle-planner-$version-$target
tree=artifacts/obj/packages/$name
rm -rf "$tree"
put() { install -D --mode="${mode:-644}" --target-directory="$tree/$1" "${@:2}"; }

mode=755 put usr/lib/vehicle-planner "artifacts/$target/vehicle-planner"
put usr/lib/systemd/system systemd/*.service
put usr/share/vehicle-planner config/demo.json
put usr/share/vehicle-planner/schemas config/schemas/*
put usr/share/vehicle-planner/mosquitto config/mosquitto/*
put usr/share/vehicle-planner/scenarios config/scenarios/*
put usr/share/vehicle-planner/maps config/maps/*.{png,yaml}
mode=755 put usr/share/vehicle-planner config/make-certificates.sh
put usr/share/doc/vehicle-planner README.md
put usr/share/doc/vehicle-planner/docs docs/*.md
put usr/share/doc/vehicle-planner/docs/images docs/images/*
put etc/udev/rules.d systemd/*.rules
put etc/vehicle-planner config/husky.json
put etc/vehicle-planner/maps config/maps/course.*
install -D --mode=644 LICENSE "$tree/usr/share/doc/vehicle-planner/copyright"
install -D --mode=644 systemd/packaging/completion.bash "$tree/usr/share/bash-completion/completions/vehicle-planner"
mkdir "$tree/usr/bin"
ln -s ../lib/vehicle-planner/vehicle-planner "$tree/usr/bin/vehicle-planner"
ln -s ../../usr/share/vehicle-planner/schemas "$tree/etc/vehicle-planner/schemas"

# The binary needs a C library about as new as the one that it was built against.
glibc=$(readelf --version-info "$tree"/usr/lib/vehicle-planner/* | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
mode=755 put DEBIAN systemd/packaging/{postinst,prerm}
(cd "$tree" && find etc -type f -printf '/%p\n' | sort >DEBIAN/conffiles && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
cat >"$tree/DEBIAN/control" <<CONTROL
Package: vehicle-planner
Version: $version
Architecture: $architecture
Maintainer: VehiclePlanner <root@localhost>
Installed-Size: $(du --summarize --block-size=1K --apparent-size "$tree" | cut -f1)
Depends: libc6 (>= ${glibc#GLIBC_}), libssl3 | libssl3t64 | libssl1.1, passwd
Suggests: mosquitto, openssl
Section: science
Priority: optional
Description: risk-aware route planner for a ground robot
 It offers every worthwhile trade between distance and threat exposure over
 MQTT, and drives a Clearpath Husky along the route that the operator picks.
CONTROL
deb=artifacts/vehicle-planner_${version}_$architecture$variant.deb

# gzip, because an old vehicle's dpkg cannot read zstd.
dpkg-deb --build --root-owner-group -Zgzip -z6 "$tree" "$deb" >/dev/null

rm -r "$tree/DEBIAN"
mode=755 put . systemd/packaging/{install.sh,postinst}
ln -s usr/bin/vehicle-planner "$tree/vehicle-planner"
tar --create --gzip --owner=0 --group=0 --file "artifacts/$name.tar.gz" --directory "$(dirname "$tree")" "$name"
echo "Built $deb and artifacts/$name.tar.gz" >&2
