protocols:
  - name: Acme alarms
    bands_mhz: [868.3]
    repeat_gap_s: 1
    least_copies: 1
    timing:
      - {modulation: fsk, deviation_hz: 40000, coding: pcm, short_us: 100, tolerance: 0.1}
      - coding: pwm
        short_us: 400
        long_us: 1200
        short_rest_us: 1200
        long_rest_us: 400
        short_least_us: 300
        short_most_us: 500
        lead_mark_us: 2500
        lead_gap_us: 2500
        lead_count: 1
        first_lead_count: 2
        lead_least: 1
        lead_most: 3
        frame_gap_us: 9000
    framing:
      preamble: "{16}aaaa"
      sync: "{16}2dd4"
      lost_bits: 0
      masked_bits: 0
      lead_bits: 0
      tail_bits: 0
      needs_quiet_edges: false
      either_polarity: false
      line: symbols
      zero: "01"
      one: "10"
      byte_parity: even
      start_stop_bits: false
      invert: true
      reflect_bits: 8
      xor_mask: 0xaa
    messages:
      - model: Acme-Alarm
        sold_as: Acme
        bits: 96
        most_bits: 400
        kind: button
        period_s: 60
        id_changes_with_battery: false
        clears_after_s: 120
        event_key: button
        priority: 1
        when:
          - {first: 0, width: 2, equals: 1}
          - {first: 2, width: 2, differs_from: 3}
          - {first: 4, width: 2, at_least: 1}
          - {first: 6, width: 2, at_most: 2}
        checks:
          - kind: crc
            first: 0
            bits: 88
            at: 88
            width: 8
            word_bits: 8
            stride_bits: 8
            poly: 0x31
            init: 0
            xor_out: 0
            reflected: false
            backwards: false
            negated: false
            stored_lsb_first: false
            stored_swapped: false
        fields:
          - {key: id, first: 8, width: 8, more: [{first: 80, width: 8}], format: hex}
          - {key: button, first: 16, width: 2, labels: {0: off, 1: on}, other_label: other}
          - {key: battery_ok, flag: {first: 18, width: 1, equals: 0}}
          - {key: make, text: acme}
          - {key: sequence, first: 19, width: 3, is_sequence: true}
          - {key: rain_mm, first: 24, width: 8, wraps_at: 100, inverted: true}
          - key: temperature_C
            first: 32
            width: 8
            unit: fahrenheit
            whole: true
            min: -40
            max: 60
            clamped: true
            negative_if: {first: 22, width: 1, equals: 1}
            only_if: [{first: 23, width: 1, equals: 1}]
