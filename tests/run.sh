#!/usr/bin/env bash
# Runs every test: those in process, the bench's scenarios on a simulated clock, and those against the published binary.
# Ends with the line "N passed, N failed".
set -euo pipefail
cd "$(dirname "$0")/.."

# shellcheck source=.ci/needs.sh
source .ci/needs.sh
need mosquitto:mosquitto mosquitto_pub:mosquitto-clients qemu-x86_64:qemu-user socat:socat openssl:openssl systemd-analyze:systemd
[[ -n ${PLANNER_CHROMIUM-} ]] || need chromium:chromium /usr/share/fonts/truetype/liberation:fonts-liberation

./publish.sh
npm --prefix hil/Recording ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
dotnet build --configuration Release --verbosity quiet

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
status=0
for project in VehiclePlanner.Tests VehiclePlanner.Hil; do
  dotnet "artifacts/bin/$project/release/$project.dll" -noLogo -noColor -xml "$results/$project.xml" || status=1
done

# One short scenario shows that the bench starts as its users start it.
hil/run.sh --rig hil/rigs/patient.json --scenarios hil/scenarios/processes --only ports-unplugged \
  --out "$results/bench" 2>&1 | tee "$results/bench.log" || status=1

# The bench tries a run again if its simulator stalled, which must not be what makes a test pass.
if grep -q "is run again" "$results/bench.log"; then status=1; fi

# count XUNIT_RESULT BENCH_VERDICT
count() { { grep -oh "<test [^>]*result=\"$1\"" "$results"/*.xml || true; grep "^$2 " "$results/bench.log" || true; } | wc -l; }
skipped=$(count Skip skipped)
((skipped == 0)) || echo "$skipped skipped, for the reasons given above"
echo "$(count Pass passed) passed, $(count Fail failed) failed"
exit "$status"
