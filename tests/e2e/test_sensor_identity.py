"""Admission, battery swaps and availability, through replay."""

import pytest
from harness.replay import listing, rain_gauge, series, thermometer, timed

PORCH = {"porch": listing(thermometer())}
DOOR = {"model": "DSC-Security", "id": 2405997, "closed": 1, "battery_ok": 1}
REMOTE = {"model": "Generic-Remote", "id": 4660, "cmd": 2}


def car(number):
    return {"model": "Toyota", "type": "TPMS", "id": f"{number:08x}", "pressure_kPa": 230}


def test_admission_takes_three_transmissions_over_two_minutes(replay):
    replay(series([thermometer(1)] * 3, period_s=60) + series([thermometer(2)] * 2, period_s=120)
           + series([thermometer(3)] * 12, period_s=10))
    assert replay.keys == {"nexus_th_1_1"}
    assert replay.status["candidates"] == 2
    assert "adopted: it was heard often and long enough" in replay.gateway.log


def test_manual_adoption_admits_only_what_is_listed(replay):
    replay(series([thermometer(), thermometer(11)] * 10), adopt="manual", sensors=PORCH)
    assert replay.keys == {"porch"}


def test_tyres_remotes_and_doors_are_not_admitted_unasked(replay):
    replay(series([car(1), REMOTE, DOOR, DOOR | {"closed": 0}] * 6))
    assert replay.keys == set()


def test_ignore_rules_take_wildcards_and_spare_what_is_listed(replay):
    heard = [thermometer(), thermometer(11), thermometer(21), rain_gauge(0)]
    replay(series(heard * 5), ignore=["alecto*", {"model": "Nexus-*", "id": "1?"}], sensors=PORCH)
    assert replay.keys == {"porch", "nexus_th_1_21"}
    assert replay.counters["ignored"] == 10


def test_2500_passing_cars_leave_nothing_and_crowd_out_no_sensor(replay, broker):
    cars = [timed(car(n), n / 10 + 5 * copy) for n in range(2500) for copy in range(2)]
    replay(cars + series([thermometer()] * 3, period_s=120))
    assert replay.status["candidates"] <= 500
    assert len(broker.retained("homeassistant/#")) == 2  # the gateway and the thermometer
    replay(series([thermometer()], first_s=300))
    assert replay.keys == {"nexus_th_1_10"}
    assert replay.status["candidates"] == 0


def test_a_listed_sensor_may_leave_out_its_channel_or_id(replay):
    sensors = {"a": {"model": "nexus-th", "id": 10}, "b": {"model": "Nexus-TH", "channel": 2}}
    replay(series([thermometer(), thermometer(5, 7.0, channel=2)]), sensors=sensors)
    assert replay.values("a", "temperature_C") == [20]
    assert replay.values("b", "temperature_C") == [7]


def test_listing_an_adopted_sensor_moves_it_with_its_total(replay, broker):
    replay(series([rain_gauge(mm) for mm in (5, 5.25, 5.5)]))
    replay(series([rain_gauge(5.75)], first_s=180), sensors={"rain": listing(rain_gauge(0))})
    assert replay.values("rain", "rain_total_mm")[-1] == 0.75
    assert not [topic for topic in broker.retained() if "alecto" in topic]


def test_a_misspelt_model_gets_a_warning(replay):
    replay(series([thermometer()]), sensors={"porch": {"model": "Oregon-THGR81O", "id": 10}})
    assert 'did you mean "Oregon-THGR810"?' in replay.gateway.log


def test_a_slip_in_the_configuration_loses_no_total(replay, broker):
    sensors = {"rain": listing(rain_gauge(0))}
    replay(series([rain_gauge(5), rain_gauge(6)]), sensors=sensors, adopt="manual")
    replay(series([thermometer()] * 2, first_s=600, period_s=86400), adopt="manual")
    assert not broker.retained("radio2mqtt/sensor/#")
    replay(series([rain_gauge(7)], first_s=90000), sensors=sensors, adopt="manual")
    assert replay.values("rain", "rain_total_mm")[-1] == 2


def test_keys_keep_their_totals_when_the_configuration_exchanges_their_ids(replay):
    def run(first_s, a, b):
        replay(series([rain_gauge(first_s / 600, 1), rain_gauge(50, 2)] * 2, first_s),
               sensors={"a": listing(rain_gauge(0, a)), "b": listing(rain_gauge(0, b))})

    run(0, 1, 2)
    run(600, 1, 2)
    run(1200, 2, 1)
    assert [replay.states(key)[-1]["rain_mm"] for key in "ab"] == [50, 2]
    assert [replay.states(key)[-1]["rain_total_mm"] for key in "ab"] == [1, 0]


def before_swap():
    return series([thermometer()] * 5)


def test_a_sensor_carries_on_after_new_batteries_though_the_file_names_the_old_id(replay):
    replay(before_swap() + series([thermometer(77, 21.0)] * 3, 300), sensors=PORCH)
    assert replay.keys == {"porch"}
    assert replay.values("porch", "temperature_C")[-1] == 21
    assert "porch: new batteries: id 10 fell silent, and id 77 alone fits" in replay.gateway.log
    replay(series([thermometer(77, 22.0)], 480), sensors=PORCH)
    assert replay.keys == {"porch"}
    assert replay.values("porch", "temperature_C")[-1] == 22


def test_a_successor_waits_unannounced_for_three_missed_periods(replay):
    slow = series([thermometer()] * 4, period_s=300)
    replay(slow + series([thermometer(77, 21.0)] * 12, 960))
    assert replay.keys == {"nexus_th_1_10"} and replay.counters["swaps"] == 0
    replay(series([thermometer(77, 21.0)] * 10, 1680))
    assert replay.keys == {"nexus_th_1_10"} and replay.counters["swaps"] == 1


@pytest.mark.parametrize("newcomer, first_s", [
    (thermometer(77, -18.0), 300),
    (thermometer(77, channel=2), 300),
    (thermometer(77), 230),
], ids=["values do not fit", "another channel", "heard before the silence"])
def test_a_stranger_is_a_new_device(replay, newcomer, first_s):
    replay(before_swap() + series([newcomer] * 10, first_s), sensors=PORCH)
    assert replay.keys == {"porch", f"nexus_th_{newcomer['channel']}_77"}
    assert replay.counters["swaps"] == 0


def test_two_newcomers_are_a_choice_even_after_one_has_gone(replay):
    replay(before_swap() + series([thermometer(77)] * 300, 300)
           + series([thermometer(78)] * 5, 330), sensors=PORCH)
    assert replay.keys == {"porch"} and replay.counters["swaps"] == 0
    assert replay.status["choices"] == {"nexus_th_1_77": ["porch"]}


def test_two_silent_sensors_are_a_choice(replay):
    replay(before_swap() + series([thermometer(11)] * 5, 20) + series([thermometer(77)] * 10, 300),
           sensors=PORCH | {"shed": listing(thermometer(11))})
    assert replay.keys == {"porch", "shed"} and replay.counters["swaps"] == 0
    assert sorted(replay.status["choices"]["nexus_th_1_77"]) == ["porch", "shed"]


def test_values_tell_two_simultaneous_swaps_apart(replay):
    replay(before_swap() + series([thermometer(11, -18.0)] * 5, 20)
           + series([thermometer(77, -17.0)] * 5, 300) + series([thermometer(78, 21.0)] * 5, 320),
           sensors=PORCH | {"freezer": listing(thermometer(11))})
    assert replay.values("porch", "temperature_C")[-1] == 21
    assert replay.values("freezer", "temperature_C")[-1] == -17


def test_one_stray_decode_is_no_rival(replay):
    replay(before_swap() + [timed(thermometer(13), 310)] + series([thermometer(77, 21.0)] * 6, 300),
           sensors=PORCH)
    assert replay.values("porch", "temperature_C")[-1] == 21


def test_the_swap_is_undone_when_the_old_id_speaks_again(replay):
    replay(before_swap() + series([thermometer(77, 22.0)] * 30, 300)
           + series([thermometer(10, 19.0)] * 2, 750, period_s=600), sensors=PORCH)
    assert replay.values("porch", "temperature_C")[-1] == 19
    assert replay.values("nexus_th_1_77", "temperature_C")[-1] == 22
    assert (replay.counters["swaps"], replay.counters["swaps_undone"]) == (1, 1)


def test_rain_is_counted_once_through_a_swap_and_its_undoing(replay):
    replay(series([rain_gauge(mm) for mm in (120, 120.5)])
           + series([rain_gauge(mm, 8) for mm in (0, 0, 0.25, 0.5)], 120)
           + series([rain_gauge(mm) for mm in (121, 121.25)], 400),
           sensors={"rain": listing(rain_gauge(0))})
    totals = replay.values("rain", "rain_total_mm")
    assert totals == sorted(totals) and 1 in totals and totals[-1] == 1.25


def test_ignoring_a_whole_model_still_follows_ones_own(replay):
    replay(before_swap() + series([thermometer(77, 21.0)] * 4, 300), sensors=PORCH, ignore="*")
    assert replay.values("porch", "temperature_C")[-1] == 21


def test_swaps_can_be_turned_off(replay):
    replay(before_swap() + series([thermometer(77)] * 5, 300), sensors=PORCH,
           rules={"battery_swaps": False})
    assert replay.keys == {"porch", "nexus_th_1_77"}


def test_silence_is_judged_by_each_sensors_own_period(replay):
    slow = thermometer(5, channel=2)
    replay(series([thermometer()] * 10, period_s=30) + series([slow] * 4, period_s=900)
           + series([DOOR]) + [timed(thermometer(), 2700)],
           sensors=PORCH | {"slow": listing(slow), "door": listing(DOOR)})
    assert replay.availability("porch") == ["online", "offline", "online"]
    assert replay.availability("slow") == replay.availability("door") == ["online"]


def test_after_a_restart_the_dead_are_offline_and_no_event_fires_again(replay):
    sensors = PORCH | {"door": listing(DOOR), "bell": listing(REMOTE)}
    heard = before_swap() + series([DOOR, REMOTE])
    assert len(replay(heard, sensors=sensors).events("bell")) == 1
    assert replay(heard, sensors=sensors).events("bell") == []
    assert replay.counters["stale"] == len(heard)
    replay([timed(car(1), 30 * 86400)], sensors=sensors)
    assert replay.availability("porch") == ["offline"]
    assert replay.availability("door") == replay.availability("bell") == ["online"]
    assert replay.events("bell") == []


def test_a_contact_goes_offline_only_once_it_has_shown_a_heartbeat(replay):
    replay(series([DOOR] * 3, period_s=3840) + [timed(car(1), 86400)],
           sensors={"door": listing(DOOR)})
    assert replay.availability("door") == ["online", "offline"]


def test_frames_between_the_periods_do_not_make_the_rest_look_lost(replay):
    meter = {"model": "Oregon-CM180", "id": 2}
    times_s = sorted([*range(0, 901, 60), 72, 84, 96, 108, 252, 264, 276, 504, 516])
    replay([timed(meter | {"power_W": 200 + s}, s) for s in times_s], sensors={"meter": meter})
    assert replay.states("meter")[-1]["reception_pct"] == 100


def test_diagnostics_give_last_heard_signal_and_reception(replay):
    heard = series([thermometer(snr=17.5)] * 20)
    replay([line for i, line in enumerate(heard) if i % 4 != 2], sensors=PORCH)
    state = replay.states("porch")[-1]
    assert (state["last_seen"], state["snr_db"], state["reception_pct"]) == (
        "2026-03-10T12:19:00Z", 17.5, 75)
