#!/usr/bin/env bash
# Runs the bench's scenarios against the published binary. docs/bench.md describes it, and --help lists the flags.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)

# shellcheck source=.ci/needs.sh
source "$checkout/.ci/needs.sh"
need mosquitto:mosquitto npm:npm

[[ -n ${PLANNER_BINARY-} ]] || compgen -G "$checkout/artifacts/linux-*/vehicle-planner" >/dev/null || "$checkout/publish.sh"
said=$(dotnet build "$checkout/hil/Runner" --configuration Release --verbosity quiet) || { echo "$said" >&2 && exit 1; }
exec dotnet "$checkout/artifacts/bin/VehiclePlanner.Bench/release/VehiclePlanner.Bench.dll" "$@"
