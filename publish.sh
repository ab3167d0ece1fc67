#!/usr/bin/env bash
# Builds artifacts/TARGET/vehicle-planner, and beside that folder a .deb, a tarball and a dotnet tool package.
set -euo pipefail
cd "$(dirname "$0")"

usage="Usage: ./publish.sh [TARGET | --demo [DEMO FLAGS]]
Targets:
  linux-x64    the default: any x86-64 with SSE4.2, such as the Husky's computer
  x86-64-v3    needs AVX2, and will not start on the Husky's computer
  linux-arm64  64-bit ARM"
target=linux-x64
case "${1-}" in
  "" | --demo) [[ $(uname -m) != aarch64 ]] || target=linux-arm64 ;;
  linux-x64 | x86-64-v3 | linux-arm64) target=$1 ;;
  -h | --help) echo "$usage" && exit 0 ;;
  *) echo "Unknown argument '$1'. $usage" >&2 && exit 2 ;;
esac

# shellcheck source=.ci/needs.sh
source .ci/needs.sh
need gcc:gcc objcopy:binutils /usr/include/stdio.h:libc6-dev npm:npm

options=(--runtime linux-x64)
if [[ $target == x86-64-v3 ]]; then
  options+=(-p:IlcInstructionSet=x86-64-v3)
elif [[ $target == linux-arm64 ]]; then
  options=(--runtime linux-arm64)
  if [[ $(uname -m) != aarch64 ]]; then
    need aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu /usr/aarch64-linux-gnu/include/stdio.h:libc6-dev-arm64-cross
    options+=(-p:CppCompilerAndLinker=aarch64-linux-gnu-gcc -p:ObjCopyName=aarch64-linux-gnu-objcopy)
  fi
fi

output=artifacts/$target
echo "Building $output/vehicle-planner; the first time takes a few minutes." >&2
dotnet publish src/VehiclePlanner --configuration Release "${options[@]}" --output "$output" --verbosity quiet >&2

if [[ ${1-} == --demo ]]; then
  exec "$output/vehicle-planner" demo "${@:2}"
fi
echo "Built $output/vehicle-planner" >&2

need dpkg-deb:dpkg
systemd/packaging/package.sh "$target"

# The tool runs on the SDK's runtime, so one package serves every target.
dotnet pack src/VehiclePlanner --configuration Release -p:PublishAot=false -p:PackAsTool=true --output artifacts --verbosity quiet >&2
echo "Built" artifacts/VehiclePlanner.Tool.*.nupkg >&2
