blueprint:
  name: Frost
  description: >-
    Warns when it gets cold enough for frost. It warns again only after it has been 2 °C warmer
    than that, or after a restart of Home Assistant.
  domain: automation
  homeassistant: {min_version: 2025.4.0}
  input:
    thermometer:
      name: Outdoor thermometer
      selector: {entity: {filter: {domain: sensor, device_class: temperature}}}
    limit:
      name: Warn at or below
      description: >-
        In °C, whatever unit the thermometer shows. The ground freezes before the air does;
        2 °C is about 36 °F.
      default: 2
      selector: {number: {min: -20, max: 10, step: 0.5, unit_of_measurement: °C}}
    notify:
      name: Actions
      description: They can use {{ title }} and {{ message }}.
      default:
        - action: persistent_notification.create
          data: {title: "{{ title }}", message: "{{ message }}", notification_id: radio2mqtt_frost}
      selector: {action: {}}

# One run lasts as long as the cold, and keeps others from starting.
mode: single
max_exceeded: silent

variables:
  thermometer: !input thermometer
  limit: !input limit
  is_fahrenheit: "{{ is_state_attr(thermometer, 'unit_of_measurement', '°F') }}"
  cold: "{{ limit * 1.8 + 32 if is_fahrenheit else limit }}"
  mild: "{{ cold + (3.6 if is_fahrenheit else 2) }}"
  title: Frost
  message: >-
    {{ state_attr(thermometer, 'friendly_name') }} is
    {{ states(thermometer, rounded=true, with_unit=true) }}.

triggers:
  - {trigger: state, entity_id: !input thermometer, not_to: [unavailable, unknown]}

conditions:
  - condition: template
    value_template: "{{ states(thermometer) | float(mild) <= cold }}"

actions:
  - sequence: !input notify
  - wait_template: "{{ states(thermometer) | float(cold) >= mild }}"
