#!/usr/bin/env bash
# Runs inside the guest that run.sh starts, as root.
# shellcheck disable=SC2317 # Most functions are called through check.
set -u
[[ -e /package.deb ]] || { echo "This is for the guest; start hil/Guest/run.sh." >&2 && exit 2; }

config=/etc/vehicle-planner/husky.json unit=vehicle-planner.service station=vehicle-planner-station.service
passed=0 failed=0

# check TITLE COMMAND... tries until the command succeeds. An emulated CPU is slow, so the limit is long.
check() {
  local until=$((SECONDS + 45))
  until "${@:2}" >/tmp/said 2>&1; do
    if ((SECONDS > until)); then
      echo "FAILED $1" && cat /tmp/said && journalctl --no-pager --lines=15 --unit='vehicle-planner*'
      failed=$((failed + 1))
      return
    fi
    sleep 0.5
  done
  echo "ok     $1"
  passed=$((passed + 1))
}

show() { systemctl show --value --property="$1" "${2:-$unit}"; }
is() { [[ $(show "$1" "${3-}") == "$2" ]]; }
says() { show StatusText "${2-}" | grep -F "$1"; }
logged() { journalctl --unit=$unit "${@:2}" | grep -q "$1"; }
planner() { vehicle-planner "$@" --config $config; }
state_has() { planner watch --json --count 1 | jq --exit-status "$1"; }
plans() { planner send setPose 2,3,0 && planner send setGoal 22,21 --budget-ms 30000 --json | grep -q '"status":"complete"'; }
is_real_time() { chrt --all-tasks --pid "$(show MainPID)" | grep -q SCHED_FIFO; }
is_locked() { grep -Eq '^VmLck:\s+[1-9]' "/proc/$(show MainPID)/status"; }
serves_page() { exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET / HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3 && grep -q '<title>' <&3; }
is_quiet() { [[ -z $("$@" 2>&1) ]]; }
is_refused() { planner send pause 2>&1 | grep -q "refused the user name or password"; }
fails() { ! "$@"; }

# A test never dials a real device's address.
use_loopback_lidar() { sed -i 's/"lidar": { "host": "[0-9.]*"/"lidar": { "host": "127.0.0.1"/' $config; }

echo
check "the CPU has no AVX" fails grep -qw avx /proc/cpuinfo
check "the package installs" dpkg --install --force-depends /package.deb
check "systemd-analyze verify has nothing to say" is_quiet systemd-analyze verify --recursive-errors=no --man=no $unit $station
check "the exposure is 2.5 or less" systemd-analyze security --threshold=25 $unit $station
grep Overall /tmp/said

# The recordings get a disk of their own, to be filled.
use_loopback_lidar
mkdir -p /var/lib/vehicle-planner && mount -t tmpfs -o size=60m tmpfs /var/lib/vehicle-planner
check "both units become ready with no network and no devices" systemctl enable --now $unit $station
check "the status says what is missing" says "Idle. Waiting for lidar (disconnected), gps (disconnected), imu (disconnected)"
check "it runs as its own user" test "$(stat -c %U "/proc/$(show MainPID)")" = vehicle-planner
check "it has real-time priority" is_real_time
check "its memory is locked" is_locked
check "warnings have their priority" logged "Cannot open" --priority=warning..warning
check "it plans over MQTT" plans
check "the station serves its page" serves_page
check "the station finds the broker" says "Connected to the broker" $station
systemctl status --no-pager --lines=0 $unit

modprobe xhci_pci
check "an adapter plugged in later gets its name, and is opened" says "imu (silent)"

planner send setThreats 12,12,1 >/dev/null 2>&1
cat /dev/zero >/var/lib/vehicle-planner/ballast 2>/dev/null
check "a full disk stops the recording" state_has '.problems | any(.code == "recordingStopped")'
planner send setThreats 5,20,1 >/dev/null 2>&1
check "a change that cannot be stored is reported" state_has '.problems | any(.code == "storageFailed")'
check "the stored threats are still the old ones, whole" jq --exit-status '.threats[0].x == 12' /var/lib/vehicle-planner/threats.json
check "it still plans" plans
check "nothing has restarted it so far" is NRestarts 0

kill -STOP "$(show MainPID)"
check "the watchdog notices a frozen daemon" logged "Watchdog timeout"
check "it is restarted" is NRestarts 1
check "it plans again, with the disk still full" plans
rm /var/lib/vehicle-planner/ballast

for crash in 2 3 4 5 6 7; do
  kill -KILL "$(show MainPID)"
  until is NRestarts $crash && (($(show MainPID) > 0)) || is ActiveState failed; do sleep 0.1; done
done
check "it is restarted after every crash" is SubState running

# TLS, with the password and the key as credentials that only root can read.
/usr/share/vehicle-planner/make-certificates.sh /etc/vehicle-planner broker >/dev/null
install -d -m 700 /etc/credstore
mv /etc/vehicle-planner/broker.key /etc/credstore/link.key
echo "guest-secret" >/etc/credstore/link.password
sed -i 's|^  "link": .*|  "link": { "host": "0.0.0.0", "username": "station", "tls": { "certificateFile": "broker.crt" } },|' $config
check "an upgrade keeps the configuration, and restarts the services" dpkg --install --force-depends /package.deb
check "the station connects with TLS and its credential" says "Connected to the broker at 0.0.0.0:8883" $station
VEHICLE_PLANNER_Link__Password=guest-secret check "it plans over TLS" plans
VEHICLE_PLANNER_Link__Password=wrong check "a wrong password is refused" is_refused
check "the secret is not in the journal" fails logged guest-secret --unit=$station

check "it stops when told" systemctl stop $unit $station
check "the stop was clean" is Result success
check "and so was the station's" is Result success $station
check "it said goodbye" logged "Stopped. The control loop ran"

sed -i 's/"planner"/"planer"/' $config
check "a bad configuration does not start" fails systemctl start $unit
sleep 3
check "nor is it retried" is SubState failed
check "the journal has the cause, as an error" logged "Did you mean 'planner'" --priority=err
check "removing the package keeps the state" bash -c "dpkg --purge vehicle-planner && test -e /var/lib/vehicle-planner/threats.json"

rm -r /etc/credstore
check "the tarball installs" /tarball/install.sh
use_loopback_lidar
check "a second time, it keeps the configuration" bash -c "/tarball/install.sh && grep -q '\"lidar\".*127.0.0.1' $config"
check "its service starts" systemctl enable --now $unit
check "and plans" plans

echo "$passed passed, $failed failed"

# Setting the terminal waits until all has been sent, which the power-off would not.
stty sane <&1
