#!/usr/bin/env bash
# Photographs the station at laptop and tablet size, prints its timings, and renews the README's picture.
# Run tests/run.sh first, which builds what this needs.
set -euo pipefail
cd "$(dirname "$0")/.."

dotnet artifacts/bin/VehiclePlanner.Hil/release/VehiclePlanner.Hil.dll -noLogo -noColor -explicit only -showLiveOutput -class '*.Showcase'
cp artifacts/screenshots/laptop-choosing.png docs/images/station.png
echo "All the pictures are in artifacts/screenshots."
