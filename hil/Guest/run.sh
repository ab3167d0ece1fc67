#!/usr/bin/env bash
# Installs the .deb under real systemd, in a QEMU guest with the Husky's kind of CPU and no network, and runs checks.sh there.
# The guest is made of this computer's distribution packages, so it needs Debian, and takes some minutes.
set -euo pipefail
cd "$(dirname "$0")/../.."

# shellcheck source=.ci/needs.sh
source .ci/needs.sh
need qemu-system-x86_64:qemu-system-x86 cpio:cpio depmod:kmod

debs=(artifacts/vehicle-planner_*_amd64.deb)
[[ -e ${debs[0]} ]] || { echo "There is no package to test; run ./publish.sh first." >&2 && exit 2; }
work=$PWD/artifacts/guest
root=$work/root

fetch_packages() {
  mkdir -p "$work/packages/partial"
  local kernel
  kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }')
  apt-get install -qq --download-only --no-install-recommends -o Dir::State::status=/dev/null -o Dir::Cache::archives="$work/packages" \
    -o Debug::NoLocking=true -o APT::Sandbox::User=root systemd udev kmod dpkg passwd base-passwd base-files bash dash coreutils \
    diffutils grep sed util-linux mount libc-bin openssl jq >/dev/null
  (cd "$work" && apt-get download -qq -o APT::Sandbox::User=root "$kernel")
}

build_system() {
  rm -rf "$root"
  mkdir -p "$root"/usr/{bin,sbin,lib,lib64}
  for folder in bin sbin lib lib64; do ln -s "usr/$folder" "$root/$folder"; done
  for package in "$work"/packages/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar --extract --directory "$root" --keep-directory-symlink --exclude='./usr/share/'{doc,locale,man}
  done
  dpkg-deb --fsys-tarfile "$work"/linux-image-*.deb | tar --extract --directory "$root" --keep-directory-symlink --wildcards \
    '*/vmlinuz-*' '*/modules.*' '*/drivers/usb/'{common,core,host,serial,class}'/*' '*/i2c-dev.ko*'
  mv "$root"/boot/vmlinuz-* "$work/kernel"
  depmod --basedir "$root" "$(ls "$root/usr/lib/modules")"
  cp "$root/usr/share/base-passwd/passwd.master" "$root/etc/passwd"
  cp "$root/usr/share/base-passwd/group.master" "$root/etc/group"
  mkdir -p "$root"/var/lib/dpkg/{info,updates} "$root/etc/modprobe.d"
  touch "$root/var/lib/dpkg/status"
  systemd-id128 new >"$root/etc/machine-id"

  # The USB adapter appears only when checks.sh loads this driver, as if it were plugged in late.
  echo "blacklist xhci_pci" >"$root/etc/modprobe.d/late.conf"

  # Sandboxes cannot be set up on the kernel's first file system, so systemd is started on a bind mount of it.
  printf '#!/bin/sh\nmount --rbind / /mnt && cd /mnt && mount --move . / && exec /usr/sbin/chroot . /lib/systemd/systemd\n' >"$root/init"
  mkdir -p "$root/mnt"
  chmod +x "$root/init"
}

[[ -e $work/kernel ]] || { fetch_packages && build_system; }
cp "${debs[-1]}" "$root/package.deb"
tarballs=(artifacts/vehicle-planner-*-linux-x64.tar.gz)
mkdir -p "$root/tarball"
tar --extract --file "${tarballs[-1]}" --strip-components=1 --directory "$root/tarball"
cp hil/Guest/checks.sh "$root/"
cp hil/Guest/checks.service "$root/etc/systemd/system/"
(cd "$root" && find . | cpio --quiet --create --format=newc --owner=0:0) >"$work/initramfs"

timeout 900 qemu-system-x86_64 -accel tcg -cpu Westmere -smp 2 -m 2048 -nic none -display none -serial stdio -monitor none -no-reboot \
  -device qemu-xhci -chardev null,id=imu -device usb-serial,chardev=imu,always-plugged=true \
  -kernel "$work/kernel" -initrd "$work/initramfs" \
  -append "console=ttyS0 quiet panic=-1 systemd.unit=checks.service systemd.show_status=no" </dev/null | tr -d '\r' | tee "$work/console.log"
grep -q '^[1-9][0-9]* passed, 0 failed$' "$work/console.log"
