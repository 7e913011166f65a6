protocols:
  - name: ecowitt_garden
    bands_mhz: [868.3, 915, 433.92]
    timing: {modulation: fsk, coding: pcm, short_us: 58, deviation_hz: 50000}
    framing: {preamble: "{32}aaaaaaaa", sync: "{24}aa2dd4"}
    messages:
      - model: EcoWitt-WH40
        sold_as: "Ecowitt WH40, Froggit DP80"
        bits: 72
        period_s: 49
        when:
          - {first: 0, width: 8, equals: 0x40}
        checks:
          - {kind: crc, bits: 56, at: 56, width: 8, poly: 0x31}
          - {kind: sum, bits: 64, at: 64, width: 8}
        fields:
          - {key: id, first: 12, width: 20}
          - {key: battery_mV, first: 35, width: 5, scale: 100, missing: [0x0]}
          - {key: battery_ok, width: 0, flag: {first: 35, width: 5, at_least: 0xd}, only_if: [{first: 35, width: 5, differs_from: 0}]}
          - {key: rain_mm, first: 40, width: 16, scale: 0.1}
      - model: EcoWitt-WN20
        sold_as: "Ecowitt WN20"
        bits: 80
        period_s: 49
        when:
          - {first: 0, width: 8, equals: 0x20}
        checks:
          - {kind: crc, bits: 64, at: 64, width: 8, poly: 0x31}
          - {kind: sum, bits: 72, at: 72, width: 8}
        fields:
          - {key: id, first: 16, width: 16}
          - {key: battery_mV, first: 32, width: 8, scale: 20, missing: [0x0]}
          - {key: battery_ok, width: 0, flag: {first: 32, width: 8, at_least: 0x79}, only_if: [{first: 32, width: 8, differs_from: 0}]}
          - {key: rain_mm, first: 40, width: 16, scale: 0.1}
      - model: Fineoffset-WH51
        sold_as: "Ecowitt WH51, Ambient Weather WH31SM, Froggit DP100, SwitchDoc SM23"
        bits: 112
        period_s: 70
        when:
          - {first: 0, width: 8, equals: 0x51}
        checks:
          - {kind: crc, bits: 96, at: 96, width: 8, poly: 0x31}
          - {kind: sum, bits: 104, at: 104, width: 8}
        fields:
          - {key: id, first: 8, width: 24, format: hex_lower}
          - {key: battery_mV, first: 35, width: 5, scale: 100, missing: [0x0]}
          - {key: battery_ok, width: 0, flag: {first: 35, width: 5, at_least: 0xd}, only_if: [{first: 35, width: 5, differs_from: 0}]}
          - {key: moisture, first: 48, width: 8}
          - {key: ad_raw, first: 63, width: 9}
      - model: Fineoffset-WN34
        sold_as: "Ecowitt WN34S and WN34L, Froggit DP150 and DP35"
        bits: 72
        period_s: 77
        when:
          - {first: 0, width: 8, equals: 0x34}
          - {first: 32, width: 4, differs_from: 4}
        checks:
          - {kind: crc, bits: 56, at: 56, width: 8, poly: 0x31}
          - {kind: sum, bits: 64, at: 64, width: 8}
        fields:
          - {key: id, first: 8, width: 24}
          - {key: battery_mV, first: 49, width: 7, scale: 20, missing: [0x0]}
          - {key: battery_ok, width: 0, flag: {first: 49, width: 7, at_least: 0x3d}, only_if: [{first: 49, width: 7, differs_from: 0}]}
          - {key: temperature_C, first: 36, width: 12, format: signed, scale: 0.1, offset: -40}
      - model: Fineoffset-WN34D
        sold_as: "Ecowitt WN34D"
        bits: 72
        period_s: 77
        when:
          - {first: 0, width: 8, equals: 0x34}
          - {first: 32, width: 4, equals: 4}
        checks:
          - {kind: crc, bits: 56, at: 56, width: 8, poly: 0x31}
          - {kind: sum, bits: 64, at: 64, width: 8}
        fields:
          - {key: id, first: 8, width: 24}
          - {key: battery_mV, first: 49, width: 7, scale: 20, missing: [0x0]}
          - {key: battery_ok, width: 0, flag: {first: 49, width: 7, at_least: 0x3d}, only_if: [{first: 49, width: 7, differs_from: 0}]}
          - {key: temperature_C, first: 36, width: 12, format: signed, scale: 0.1, min: -55, max: 125}
    examples:
      - frame: "{72}40013e3c90005ab55a"
        expect: {model: EcoWitt-WH40, id: 81468, battery_mV: 1600, battery_ok: 1, rain_mm: 9}
        origin: SIGNALduino_TOOL
      - frame: "{72}40013e3c80005a11a6"
        expect: {model: EcoWitt-WH40}
        absent: [battery_mV, battery_ok]
        origin: constructed
      - frame: "{80}20002c87980013049e20"
        expect: {model: EcoWitt-WN20, id: 11399, battery_mV: 3040, rain_mm: 1.9}
        origin: rtl_433
      - frame: "{112}51006b586e7f24f8d2ffffff3c28"
        expect: {model: Fineoffset-WH51, id: "006b58", battery_mV: 1400, battery_ok: 1, moisture: 36, ad_raw: 210}
        origin: SIGNALduino_TOOL
      - frame: "{72}3400296502854466f3"
        expect: {model: Fineoffset-WN34, id: 10597, battery_mV: 1360, temperature_C: 24.5}
        origin: rtl_433
      - frame: "{72}340064d341014f9793"
        expect: {model: Fineoffset-WN34D, id: 25811, temperature_C: 25.7}
        origin: "rtl_433's tracker"
      - frame: "{72}340064d34f4c3c0244"
        expect: {model: Fineoffset-WN34D, battery_ok: 0, temperature_C: -18}
        origin: constructed
