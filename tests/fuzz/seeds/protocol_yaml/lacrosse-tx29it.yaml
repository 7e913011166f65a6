protocols:
  - name: lacrosse_tx29
    bands_mhz: [868.3, 915]
    timing: {modulation: fsk, coding: pcm, short_us: 58, deviation_hz: 60000}
    framing: {preamble: "1010", sync: "{20}a2dd4"}
    model: LaCrosse-TX29IT
    sold_as: "La Crosse TX29-IT, TX29DTH-IT and TX25U, TFA 30.3159"
    bits: 40
    most_bits: 128
    period_s: 4
    id_changes_with_battery: true
    when:
      - {first: 0, width: 4, equals: 9}
    checks:
      - {kind: crc, bits: 32, at: 32, width: 8, poly: 0x31}
    fields:
      - {key: id, first: 4, width: 6, only_if: [{first: 25, width: 7, differs_from: 0x7d}]}
      - {key: id, first: 4, width: 6, offset: 64, only_if: [{first: 25, width: 7, equals: 0x7d}]}
      - {key: battery_ok, first: 24, width: 1, inverted: true}
      - {key: newbattery, first: 10, width: 1}
      - {key: temperature_C, first: 12, width: 12, format: bcd, scale: 0.1, offset: -40}
      - {key: humidity, first: 25, width: 7, missing: [0x6a, 0x7d]}
    examples:
      - frame: "{40}9284486aec"
        expect: {model: LaCrosse-TX29IT, id: 10, battery_ok: 1, temperature_C: 4.8}
        absent: [humidity]
        origin: rtl_433_tests
      - frame: "{40}9aa6362cc8"
        expect: {model: LaCrosse-TX29IT, id: 42, newbattery: 1, temperature_C: 23.6, humidity: 44}
        origin: SIGNALduino_TOOL
      - frame: "{40}928275fd15"
        expect: {model: LaCrosse-TX29IT, id: 74, battery_ok: 0, temperature_C: -12.5}
        absent: [humidity]
        origin: constructed
