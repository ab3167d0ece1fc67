#!/usr/bin/env bash
# Builds artifacts/linux-x64/vehicle-planner for the vehicle's CPU, which has SSE4.2 and no AVX.
set -euo pipefail
cd "$(dirname "$0")"

usage="Usage: ./publish.sh [--demo [DEMO FLAGS]]"
case "${1-}" in
  "" | --demo) ;;
  -h | --help) echo "$usage" && exit 0 ;;
  *) echo "Unknown argument '$1'. $usage" >&2 && exit 2 ;;
esac

# shellcheck source=.ci/needs.sh
source .ci/needs.sh
need gcc:gcc objcopy:binutils /usr/include/stdio.h:libc6-dev npm:npm

output=artifacts/linux-x64
echo "Building $output/vehicle-planner; the first time takes a few minutes." >&2
dotnet publish src/VehiclePlanner --configuration Release --runtime linux-x64 --output "$output" --verbosity quiet >&2

if [[ ${1-} == --demo ]]; then
  exec "$output/vehicle-planner" demo "${@:2}"
fi
echo "Built $output/vehicle-planner" >&2
