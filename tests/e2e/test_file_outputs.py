"""The `file` and `csv` outputs."""

import csv

from harness import wait_for
from harness.house import ask
from harness.replay import listing, rain_gauge, series, thermometer

PORCH = {"porch": listing(thermometer())}


def test_the_file_is_replaced_at_each_reading_and_says_when_it_cannot_be(start_gateway, tmp_path):
    path = tmp_path / "later" / "porch.txt"
    gateway = start_gateway({
        "inputs": [{"type": "stdin", "format": "jsonl"}], "sensors": PORCH, "interval": "1h",
        "outputs": [{"type": "file", "sensor": "porch", "path": path}]})
    gateway.send(thermometer())
    error = wait_for(lambda: ask(gateway, "status")["outputs"][0]["error"], "the error")
    assert "No such file or directory" in error

    path.parent.mkdir()
    gateway.send(thermometer(10, 20.5))
    wait_for(path.exists, "the file")
    with path.open() as reader:
        gateway.send(thermometer(10, 90.0), thermometer(10, 21.0, humidity=52))
        wait_for(lambda: path.read_text() == "21,52\n", "the next line")
        assert reader.read() == "20.5,50\n"
    gateway.stop()
    assert list(path.parent.iterdir()) == [path]


def test_csv_gets_a_line_an_interval_and_keeps_its_columns_across_runs(replay, tmp_path):
    path = tmp_path / "porch.csv"
    config = {"sensors": PORCH, "outputs": [{"type": "csv", "sensor": "porch", "path": path}]}
    replay(series([thermometer(10, t) for t in (20, 21, 22)], 30, period_s=30), **config)
    replay(series([{"uvi": 3} | thermometer(10, 23)], 150), **config)
    rows = list(csv.DictReader(path.open()))
    assert [(row["time"], row["temperature_C"]) for row in rows] == [
        ("2026-03-10T12:01:00Z", "20"), ("2026-03-10T12:02:00Z", "21.5"),
        ("2026-03-10T12:03:00Z", "23")]


def test_csv_keeps_text_as_text_and_leaves_another_layout_alone(replay, tmp_path):
    def run(first_s, columns):
        replay(series([thermometer(payload="=1+1,x")], first_s), sensors=PORCH,
               outputs=[{"type": "csv", "sensor": "porch", "path": path, "columns": columns}])

    path = tmp_path / "porch.csv"
    run(0, ["payload", "uvi"])
    run(60, ["humidity"])
    assert path.read_text() == "time,payload,uvi\n2026-03-10T12:01:00Z,\"'=1+1,x\",\n"
    assert "has other columns" in replay.gateway.log


def test_csv_writes_arduino_weather_os_columns_for_a_station(replay, tmp_path):
    path = tmp_path / "weather.csv"
    members = {
        "porch": thermometer(10, 17.3),
        "wind": {"model": "Oregon-WGR800", "id": 3, "wind_dir_deg": 90, "wind_max_m_s": 3.5},
        "rain": rain_gauge(103),
        "uv": {"model": "Oregon-UV800", "id": 4, "uvi": 3},
        "hall": {"model": "Fineoffset-WH25", "id": 5, "temperature_C": 21.55, "humidity": 48,
                 "pressure_hPa": 1013.25},
    }
    replay(series(members.values(), period_s=1) + series([rain_gauge(103.4)] * 45, 60),
           sensors={key: listing(reading) for key, reading in members.items()},
           stations={"garden": {"sensors": list(members)}},
           outputs=[{"type": "csv", "station": "garden", "path": path,
                     "format": "arduino_weather_os", "indoor": "hall"}])
    lines = path.read_text().splitlines()
    assert len(lines) == 46
    assert lines[1] == "16,4,12.6,0.4,17.30,21.55,1013.25,48.00,0,0,3"
    assert lines[-1] == "27,0,0.0,0.4,0.00,0.00,0.00,0.00,0,0,0"
