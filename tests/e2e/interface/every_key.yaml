# Every key of the configuration. A release may add to this file, and must go on accepting it.
name: house
role: gateway
state_dir: state
log_level: info
mqtt:
  url: mqtts://localhost:8883
  username: radio
  password: secret
  base_topic: cabin/radio
  client_id: cabin
  keepalive: 30s
  publish_heard: true
  ca_file: secret.txt
  cert_file: secret.txt
  key_file: secret.txt
  key_password_file: secret.txt
  insecure: false
homeassistant:
  discovery: true
  discovery_prefix: homeassistant
  birth_topic: homeassistant/status
web:
  listen: 127.0.0.1:8433
  password_file: secret.txt
  hosts: [radio.example.org]
  ingress: true
  ingress_peer: 127.0.0.2
capture: {mode: unknown, format: cu8, folder: captures, max_size: 100MB, max_files: 100}
inputs:
  - name: attic
    type: rtlsdr
    serial: 00000001
    frequency: [433.92M, 868.3M]
    hop_interval: 1m
    sample_rate: 1024k
    gain: 28.5
    ppm: -3
    bias_tee: false
    stall_timeout: 4s
    capture: all
  - {type: rtlsdr, index: 1, band: weather}
  - {type: rtl_tcp, host: localhost, port: 1234, gain: auto}
  - {type: gpio, chip: gpiochip0, line: 17}
  - {type: serial, port: /dev/ttyUSB0, baud: 57600, dialect: rflink}
  - {type: mqtt, topic: rtl_433/+/events}
  - {type: file, path: secret.txt, format: jsonl, start: 2026-03-01T12:00:00Z}
  - {type: stdin}
  - {type: simulator}
  - {type: alsa, device: default}
  - {type: command, command: [rtl_fm, -f, 162.55M]}
prefer: [Nexus-TH]
protocols:
  - omni_format: 2
    model: Garden-Probe
    fields:
      - {key: moisture, first: 24, width: 8}
  - model: Acme-TH1
    timing: {coding: ppm, short_us: 520, long_us: 1000, short_rest_us: 450}
    framing: {sync: "{8}5f", sync_in_frame: true, postamble: "00"}
    repeats: 3
    bits: 48
    checks:
      - {kind: xor, bits: 40}
    fields:
      - {key: id, first: 8, width: 8}
      - {key: temperature_C, first: 16, width: 12, lsb_first: true, scale: 0.1, offset: -40}
      - {key: humidity, first: 32, width: 8, lsb_first: true, missing: [1]}
    examples:
      - {frame: "{48}5f64cc408037", expect: {id: 100}, absent: [humidity], origin: constructed}
      - {frame: "{48}5f64cc408036", rejected: check}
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
        sends_between_periods: true
        id_changes_with_battery: false
        clears_after_s: 120
        event_key: button
        priority: 1
        numbers_copies: true
        twin_of: Acme-TH1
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
interval: 60s
adopt: auto
altitude: 420
ignore:
  - {model: Nexus-TH, channel: 3, id: "1*"}
sensors:
  porch:
    model: Oregon-THGR810
    channel: 2
    id: 224
    name: Porch
    area: Garden
    altitude: 400
    offline_after: 10m
    clear_after: never
    battery_swaps: true
    calibrate:
      humidity: {factor: 1.03, offset: 2}
    fields:
      temperature_C: {min: -30, max: 120, max_step: 5, same_within: 3}
  hall: {model: Nexus-TH}
stations:
  garden: {name: Garden, area: Garden, sensors: [porch, hall]}
outputs:
  - {type: file, sensor: porch, path: porch.txt, columns: [temperature_C]}
  - {type: csv, station: garden, path: garden.csv, format: arduino_weather_os, indoor: hall}
rules:
  admit_transmissions: 3
  admit_span: 2m
  permit_join: 5m
  max_candidates: 500
  max_sensors: 2000
  candidate_life: 3h
  battery_swaps: true
  swap_missed_periods: 3
  swap_within: 90d
  confirm_transmissions: 3
  offline_missed_periods: 5
  repeat_window: 2.5s
  rain_rate_window: 15m
  save_every: 5m
  history_days: 3660
  fields:
    rain_mm: {wraps_at: 1000}
alerts:
  locations: [039173]
  events: [warning, RWT]
  ignore_events: [SVR]
  country: us
  database: piwxrx.json
  originator: KEC58
  recordings: 50MB
  sip:
    server: localhost:5060
    extension: 5284
    username: radio
    password: secret
    codec: pcmu
    gain_db: 0
    max_calls: 1
    calls_from: pbx
    input: alsa
    listen: 127.0.0.1:6060
    rtp_port: 10000
  forwarders:
    - {type: console, name: screen, template: secret.txt, locations: [], events: [], ignore_events: []}
    - type: email
      server: smtp://localhost:587
      starttls: required
      ca_file: secret.txt
      username: radio
      password: secret
      from: radio@example.org
      to: [me@example.org]
      format: html
      subject: "@L"
      body: "@S"
    - {type: http, url: "http://localhost/hook", format: json, token: secret}
    - {type: soap, url: "http://localhost/soap", namespace: "urn:wx", action: "urn:wx/post"}
    - {type: sip, to: 11, format: piwxrx}
report:
  day: monday
  time: "07:00"
  units: metric
  email: {server: "smtps://localhost", to: me@example.org}
