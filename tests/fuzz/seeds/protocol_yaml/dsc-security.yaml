protocols:
  - name: dsc
    bands_mhz: [433.92]
    timing:
      - {modulation: ook, coding: pcm, short_us: 250, frame_gap_us: 190000}
      - {modulation: ook, coding: pcm, short_us: 536, frame_gap_us: 190000}
    framing: {preamble: "1111", sync: "111111 01010101", line: symbols, zero: "00", one: "01"}
    repeats: 4
    repeat_gap_s: 2
    model: DSC-Security
    sold_as: "DSC WS4945, WS4975, WS4985, EV-DW4927 and other 433 MHz sensors"
    bits: 44
    kind: on_change
    period_s: 3840
    when:
      - {first: 8, width: 1, equals: 1}
      - {first: 17, width: 1, equals: 1}
      - {first: 26, width: 1, equals: 1}
      - {first: 35, width: 1, equals: 1}
    checks:
      - {kind: crc, bits: 36, at: 36, width: 8, stride_bits: 9, poly: 0xf5, init: 0x3d, reflected: true}
    fields:
      - {key: id, first: 9, width: 8, more: [{first: 18, width: 8}, {first: 27, width: 8}]}
      - {key: closed, first: 6, width: 1}
      - {key: tamper, first: 3, width: 1, more: [{first: 7, width: 1}], labels: {1: 0, 2: 1, 3: 1, 0: 1}}
      - {key: heartbeat, first: 1, width: 1}
      - {key: battery_ok, first: 4, width: 1, inverted: true}
    examples:
      - frame: "{44}81926f7915c"
        expect: {model: DSC-Security, id: 2407880, closed: 0, tamper: 0, battery_ok: 1}
        origin: rtl_433_tests
      - frame: "{44}ca926f791ee"
        expect: {model: DSC-Security, closed: 1, tamper: 1, heartbeat: 1, battery_ok: 0}
        origin: constructed
