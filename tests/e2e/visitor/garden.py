"""Days of made-up weather, whose figures are easy to work out."""

import json
import time
from datetime import datetime, timezone

PERIOD_S = 600
DAY_S = 86400
SENSORS = {
    "porch": {"model": "Oregon-THGR810", "channel": 2, "id": 224, "name": "Porch"},
    "mast": {"model": "Oregon-WGR800", "channel": 0, "id": 229, "name": "Mast"},
    "gauge": {"model": "Oregon-PCR800", "channel": 0, "id": 45, "name": "Gauge"},
    "shed": {"model": "Nexus-TH", "channel": 1, "id": 7, "name": "Shed"},
}


def readings_at(step, steps):
    """The porch swings between 10 and 17.2 °C, and every twelfth packet of it is lost. The wind is
    from the west. It rains 6 mm on the last day. The shed's battery gives out a day early."""
    steps_left, steps_a_day = steps - 1 - step, DAY_S // PERIOD_S
    if step % 12 != 5:
        yield "porch", {"temperature_C": round(10 + abs(step % steps_a_day - 72) / 10, 1),
                        "humidity": 60}
    yield "mast", {"wind_avg_m_s": 3, "wind_max_m_s": 9.5 if steps_left == 50 else 5,
                   "wind_dir_deg": 270}
    yield "gauge", {"rain_mm": 100 + min(max(30 - steps_left, 0), 12) / 2}
    if steps_left >= steps_a_day:
        yield "shed", {"temperature_C": 8, "humidity": 70, "battery_ok": 0}


def iso(time_s):
    return datetime.fromtimestamp(time_s, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")


def replay_garden(start_gateway, folder, days, end_s=None, sensors=SENSORS, lines=()):
    """Leaves so many days in the gateway's store, and the further `lines` after them."""
    end_s = end_s or time.time() - 60
    steps = days * DAY_S // PERIOD_S
    path = folder / "garden.jsonl"
    with path.open("w") as file:
        for step in range(steps):
            moment = {"time": iso(end_s - (steps - 1 - step) * PERIOD_S), "battery_ok": 1}
            for key, values in readings_at(step, steps):
                identity = {name: SENSORS[key][name] for name in ("model", "channel", "id")}
                print(json.dumps(moment | identity | values), file=file)
        for line in lines:
            print(json.dumps({"time": iso(end_s + 1)} | line), file=file)
    return start_gateway({"name": "house", "sensors": sensors,
                          "inputs": [{"type": "file", "path": path}]}).wait()
