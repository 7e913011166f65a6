#!/usr/bin/env bash
# Runs in the virtual machine of test_systemd.py, under a real systemd.
set -euxo pipefail
trap 'journalctl --unit radio2mqtt --no-pager' EXIT

config=/etc/radio2mqtt/radio2mqtt.yaml
show() { systemctl show --value --property "$1" radio2mqtt; }
is() { [[ $(show "$1") == "$2" ]]; }
logged() { journalctl --unit radio2mqtt --grep "$1" --quiet >/dev/null; }
await() {
    local deadline=$((SECONDS + 240))
    until "$@"; do
        ((SECONDS < deadline))
        sleep 2
    done
}

: Installing starts it, and libusb can look for a dongle
rm /usr/sbin/policy-rc.d
dpkg --install /radio2mqtt.deb
is ActiveState active
await logged "no RTL-SDR dongle is plugged in"

: Samples reach the broker, the page and the disk from inside the sandbox
cat >$config <<END
inputs:
  - {type: simulator}
  - {type: command, command: "touch /etc/radio2mqtt/ran /var/lib/radio2mqtt/ran; sleep 999"}
END
chmod 777 /etc/radio2mqtt
systemctl restart radio2mqtt
mosquitto_sub -t 'radio2mqtt/heard/#' -C 1 -W 120 | grep model
curl --silent --fail localhost:8433/api/status >/dev/null
await test -e /var/lib/radio2mqtt/ran
test ! -e /etc/radio2mqtt/ran

: A reload keeps the process
pid=$(show MainPID)
systemctl reload radio2mqtt
await logged reloaded
is MainPID "$pid"

: The watchdog replaces a gateway that hangs
is NRestarts 0
kill -STOP "$pid"
await logged "Watchdog timeout"
kill -CONT "$pid" || true
await is NRestarts 1
await is SubState running

: A mistake in the configuration leaves it stopped
echo 'intervall: 5s' >$config
systemctl restart radio2mqtt || true
await is SubState failed
logged "did you mean 'interval'"

: Removing the package stops it cleanly
: >$config
systemctl restart radio2mqtt
dpkg --remove radio2mqtt
[[ $(mosquitto_sub -t radio2mqtt/bridge/availability -C 1 -W 60) == offline ]]
is ActiveState inactive
echo "The service passed"
