"""Spikes, counters, derived values, stations and receivers, through replay."""

import pytest
from harness.replay import listing, rain_gauge, series, thermometer, timed
from pytest import approx

PORCH = {"porch": listing(thermometer())}
RAIN = {"rain": listing(rain_gauge(0))}


def temperatures(values, **times):
    return series([thermometer(10, value) for value in values], **times)


def rains(values, **times):
    return series([rain_gauge(value) for value in values], **times)


def wind(direction_deg, gust_m_s=3.0, average_m_s=2.0):
    return {"model": "Oregon-WGR800", "channel": 0, "id": 3, "wind_dir_deg": direction_deg,
            "wind_max_m_s": gust_m_s, "wind_avg_m_s": average_m_s}


def final_total(replay, field="rain_total_mm"):
    totals = replay.values("rain", field)
    assert totals == sorted(totals)
    return totals[-1]


@pytest.mark.parametrize("period_s", [14, 60])
def test_a_spike_is_never_shown_nor_let_into_a_mean(replay, period_s):
    replay(temperatures([0.0, -0.2, 55.9, -0.3], period_s=period_s), sensors=PORCH)
    shown = replay.values("porch", "temperature_C")
    assert len(shown) > 1 and all(-0.3 <= value <= 0 for value in shown)
    assert replay.counters["held"] == 1
    assert "porch: temperature_C 55.9 is held until confirmed" in replay.gateway.log


@pytest.mark.parametrize("moved, period_s", [([-18] * 3, 60), ([-18] * 3, 4), ([8, -4, -13], 60)])
def test_a_sensor_moved_into_the_freezer_shows_within_three_transmissions(replay, moved, period_s):
    replay(temperatures([21, 21] + moved, period_s=period_s), sensors=PORCH)
    assert replay.values("porch", "temperature_C")[-1] == moved[-1]


def test_gusts_contacts_and_alarms_are_never_held(replay):
    door = {"model": "DSC-Security", "id": 1, "tamper": 0}
    replay(series([wind(0, gust) for gust in (1, 1, 38, 1)], period_s=14)
           + series([door | {"closed": 0}, door | {"closed": 1}, door | {"closed": 0, "tamper": 1}],
                    period_s=0.4),
           sensors={"wind": listing(wind(0)), "door": listing(door)})
    assert replay.values("wind", "wind_max_m_s") == [1, 38]
    assert replay.values("door", "contact_open") == [1, 0, 1]
    assert replay.values("door", "tamper") == [0, 0, 1]


def test_a_glitch_sent_twice_books_no_rain(replay):
    replay([timed(rain_gauge(mm), s) for mm, s in
            [(4.83, 0), (645.92, 60), (645.92, 60), (4.83, 120), (5.08, 180)]], sensors=RAIN)
    assert final_total(replay) == 0.25
    assert max(replay.values("rain", "rain_mm")) == 5.08


def test_a_battery_change_is_no_wrap_and_loses_no_rain(replay):
    replay(rains([120.3, 120.6, 0, 0, 0.3, 0.6]), sensors=RAIN)
    assert final_total(replay) == 0.9
    assert replay.counters["resets"] == 1


@pytest.mark.parametrize("tips, total", [([115, 49, 115], 0), ([125, 127, 2, 3, 3], 6)])
def test_a_seven_bit_counter(replay, tips, total):
    gauge = {"model": "Davis-ISS", "id": 1}
    replay(series([gauge | {"rain_mm": round(0.254 * n, 3)} for n in tips]),
           sensors={"rain": gauge | {"fields": {"rain_mm": {"wraps_at": 0.254 * 128}}}})
    assert final_total(replay) == approx(0.254 * total)


def test_a_real_wrap_counts_in_full_at_the_protocols_limit(replay):
    replay(rains([16383, 16383.5, 0.25, 0.75, 0.75]), sensors=RAIN)
    assert final_total(replay) == 1.75
    assert replay.counters["wraps"] == 1


def test_lightning_and_energy_are_counters_too(replay):
    meter = {"model": "Oregon-CM180", "id": 2}
    storm = {"model": "Acurite-6045M", "channel": "A", "id": 1}
    replay(series([meter | {"energy_kWh": n} for n in (900, 900.1, 70000, 900.2)])
           + series([storm | {"strike_count": n} for n in (250, 254, 3, 5, 5)]),
           sensors={"meter": meter, "storm": storm})
    assert replay.values("meter", "energy_total_kWh")[-1] == 0.2
    assert replay.values("storm", "strike_total")[-1] == 11


def test_rain_that_fell_while_the_gateway_was_down_counts(replay):
    replay(rains([10, 10.5]), sensors=RAIN)
    replay(rains([42, 42], first_s=6 * 3600), sensors=RAIN)
    assert final_total(replay) == final_total(replay, "rain_today_mm") == 32


@pytest.mark.parametrize("midnight", [
    "2026-03-29T00:00:00+01:00", "2026-03-30T00:00:00+02:00", "2026-10-26T00:00:00+01:00"])
def test_todays_rain_begins_at_local_midnight(replay, midnight):
    berlin = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    times_s = [-22 * 3600, -22 * 3600 + 60, -30, 30]
    replay([timed(rain_gauge(5 + i), s, midnight) for i, s in enumerate(times_s)], berlin,
           sensors=RAIN)
    assert replay.values("rain", "rain_today_mm")[-2:] == [2, 1]
    assert final_total(replay) == 3


def test_the_rate_follows_the_rain_and_returns_to_nothing(replay):
    replay(rains([0.25 * min(i, 30) for i in range(50)]), sensors=RAIN)
    rates = replay.values("rain", "rain_rate_mm_h")
    assert rates[25] == 15 and rates[-1] == 0


def test_calibration_dew_point_and_sea_level_pressure(replay):
    room = {"model": "Fineoffset-WH25", "id": 4}
    calibrate = {"temperature_C": -1.5, "humidity": {"factor": 1.25}}
    replay(series([room | {"temperature_C": 21.5, "humidity": 40, "pressure_hPa": 954.6}])
           + rains([3, 4]), altitude=500,
           sensors={"room": room | {"calibrate": calibrate},
                    "rain": RAIN["rain"] | {"calibrate": {"rain_mm": {"factor": 1.1}}}})
    state = replay.states("room")[-1]
    assert (state["temperature_C"], state["humidity"]) == (20, 50)
    assert state["dew_point_C"] == approx(9.3, abs=0.05)
    assert state["pressure_sea_level_hPa"] == approx(1013.25, abs=0.1)
    assert final_total(replay) == 1.1


def test_messages_with_different_fields_merge(replay):
    mast = {"model": "Acurite-5n1", "channel": "A", "id": 9, "wind_avg_m_s": 2}
    replay(series([mast | {"rain_mm": 3, "wind_dir_deg": 90},
                   mast | {"temperature_C": 12, "humidity": 70}], period_s=70),
           sensors={"mast": listing(mast)})
    wanted = {"wind_dir_deg": 90, "temperature_C": 12, "rain_total_mm": 0}
    assert wanted.items() <= replay.states("mast")[-1].items()


def test_a_station_waits_for_all_then_says_who_was_heard(replay):
    replay(temperatures([-10] * 4) + rains([7], first_s=70)
           + series([wind(350, 9, 8), wind(10, 12, 8)], 75, period_s=14),
           sensors=PORCH | RAIN | {"wind": listing(wind(0))},
           stations={"garden": {"sensors": ["porch", "wind", "rain"]}})
    records = replay.states("garden", "station")
    assert [record["heard"] for record in records] == [["porch", "wind", "rain"]] + [["porch"]] * 2
    wanted = {"wind_dir_deg": 0, "wind_max_m_s": 12, "temperature_C": -10, "rain_total_mm": 0}
    assert wanted.items() <= records[0].items()
    assert records[0]["feels_like_C"] == approx(-19.3, abs=0.1)


def test_a_station_shows_no_dead_members_values_and_goes_with_its_listing(replay, broker):
    inside = thermometer(5, 22.0, channel=2)
    sensors = PORCH | {"inside": listing(inside)}
    replay(temperatures([4] * 20) + series([inside] * 3), sensors=sensors,
           stations={"home": {"sensors": ["porch", "inside"]}})
    records = replay.states("home", "station")
    assert [records[i]["inside_temperature_C"] for i in (0, -1)] == [22, None]
    replay(temperatures([4], first_s=1200), sensors=sensors | RAIN,
           stations={"home": {"sensors": ["porch", "rain"]}})
    assert broker.retained()["radio2mqtt/station/home/availability"].text == "offline"
    replay(temperatures([4], first_s=1260), sensors=sensors)
    assert not [topic for topic in broker.retained() if "station" in topic]


def test_three_receivers_give_one_reading_and_one_event_with_each_signal(replay):
    remote = {"model": "Generic-Remote", "id": 4660, "cmd": 2}

    def heard(delay_s, snr_db, values):
        return (series([thermometer(10, v, snr_db=snr_db) for v in values], delay_s, period_s=20)
                + series([remote | {"snr_db": snr_db}] * 2, delay_s, period_s=3))

    replay({"attic": heard(0, 30, [20, 22]), "shed": heard(0.2, 12, [20]),
            "hall": heard(0.7, 21, [20])}, sensors=PORCH | {"bell": listing(remote)})
    assert replay.values("porch", "temperature_C") == [20, 21]
    assert [event["button"] for event in replay.events("bell")] == [2, 2]
    signals = {"snr_attic_db": 30, "snr_shed_db": 12, "snr_hall_db": 21, "snr_db": 30}
    assert signals.items() <= replay.states("bell")[-1].items()


def test_unknown_numbers_from_rtl_433_become_plain_sensors(replay, broker):
    replay(series([{"model": "Acme-Pond", "id": "0a", "oxygen_ppm": 8.25, "mic": "CRC"}] * 3))
    assert replay.values("acme_pond_0a", "oxygen_ppm") == [8.25]
    config, = [m.json for t, m in broker.retained("homeassistant/#").items() if "acme" in t]
    assert config["components"]["oxygen_ppm"]["platform"] == "sensor"


def test_a_leak_that_never_says_dry_clears_itself_after_its_last_report(replay):
    leak = {"model": "Govee-Water", "id": 8690, "event": "Water Leak", "detect_wet": 1}
    sensors = {"sink": listing(leak)}
    replay(series([leak] * 40, period_s=5), sensors=sensors)
    assert set(replay.values("sink", "leak")) == {1}
    replay(temperatures([20], first_s=600), sensors=sensors)
    assert replay.values("sink", "leak") == [0]


def test_a_clock_frame_makes_no_second_sensor(replay):
    room = {"model": "AmbientWeather-WH31E", "id": 9}
    replay(series([room | {"channel": 1, "temperature_C": 20, "humidity": 50},
                   room | {"radio_clock": "2026-03-10T12:00:00Z"}] * 4))
    assert replay.keys == {"ambientweather_wh31e_1_9"} and replay.status["candidates"] == 0


def test_a_source_that_arduino_weather_os_leaves_out_is_unknown_at_once(replay):
    board = {"model": "ArduinoWeatherOS", "pressure_hPa": 1000}
    replay(series([board | {"temperature_C": 17.3}, board]), sensors={"uno": listing(board)})
    assert replay.values("uno", "temperature_C") == [17.3, None]
