protocols:
  - name: honeywell_security
    bands_mhz: [344.94]
    timing: {modulation: ook, coding: pcm, short_us: 145, frame_gap_us: 111000}
    framing: {preamble: "1010101", sync: "{24}555556", line: symbols, zero: "10", one: "01"}
    repeats: 6
    repeat_gap_s: 2
    messages:
      - model: Honeywell-Security
        sold_as: "Honeywell and Ademco 5800 series, 2GIG"
        bits: 48
        kind: on_change
        period_s: 4200
        checks:
          - {kind: crc, bits: 32, at: 32, width: 16, poly: 0x8005}
        fields:
          - {key: id, first: 4, width: 20}
          - {key: channel, first: 0, width: 4}
          - {key: contact_open, first: 24, width: 1}
          - {key: reed_open, first: 26, width: 1}
          - {key: alarm, first: 27, width: 1}
          - {key: tamper, first: 25, width: 1}
          - {key: heartbeat, first: 29, width: 1}
          - {key: battery_ok, first: 28, width: 1, inverted: true}
      - model: Honeywell-Security
        sold_as: "Honeywell and Ademco 5800 series, 2GIG"
        bits: 48
        kind: on_change
        period_s: 4200
        when:
          - {first: 0, width: 4, differs_from: 8}
          - {first: 0, width: 4, differs_from: 7}
        checks:
          - {kind: crc, bits: 32, at: 32, width: 16, poly: 0x8050}
        fields:
          - {key: id, first: 4, width: 20}
          - {key: channel, first: 0, width: 4}
          - {key: contact_open, first: 24, width: 1}
          - {key: reed_open, first: 26, width: 1}
          - {key: alarm, first: 27, width: 1}
          - {key: tamper, first: 25, width: 1}
          - {key: heartbeat, first: 29, width: 1}
          - {key: battery_ok, first: 28, width: 1, inverted: true}
    examples:
      - frame: "{48}8aa99bc0d882"
        expect: {model: Honeywell-Security, id: 698779, channel: 8, contact_open: 1, tamper: 1, battery_ok: 1}
        origin: rtl_433_tests
      - frame: "{48}aa5b3c2c53a0"
        expect: {model: Honeywell-Security, channel: 10, contact_open: 0, reed_open: 1, battery_ok: 0, heartbeat: 1}
        origin: constructed
