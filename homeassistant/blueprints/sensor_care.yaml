blueprint:
  name: Low battery or silent sensor
  description: >-
    Once a day, names each radio2mqtt sensor that has a low battery or has fallen silent. Sensors
    that are added later are included.
  domain: automation
  homeassistant: {min_version: 2025.4.0}
  input:
    gateway:
      name: Gateway
      selector: {device: {filter: {integration: mqtt, manufacturer: radio2mqtt}}}
    time:
      name: Time of day
      default: "18:00:00"
      selector: {time: {}}
    low_percent:
      name: Low level
      description: For the sensors that send a level. Most only say whether the battery is low.
      default: 15
      selector: {number: {min: 0, max: 100, unit_of_measurement: "%"}}
    notify:
      name: Actions
      description: They can use {{ title }}, {{ message }} and the lists {{ low }} and {{ silent }}.
      default:
        - action: persistent_notification.create
          data: {title: "{{ title }}", message: "{{ message }}", notification_id: radio2mqtt_care}
      selector: {action: {}}

triggers:
  - {trigger: time, at: !input time}

actions:
  - variables:
      gateway: !input gateway
      low_percent: !input low_percent
      devices: >-
        {{ integration_entities('mqtt') | map('device_id') | select | unique
           | select('is_device_attr', 'via_device_id', gateway)
           | reject('is_device_attr', 'model', 'Weather station') | list }}
      low: >-
        {% set found = namespace(names=[]) %}
        {% for device in devices %}
          {% for entity in device_entities(device)
             if is_state_attr(entity, 'device_class', 'battery')
             and (is_state(entity, 'on') or states(entity) | float(101) <= low_percent) %}
            {% set found.names = found.names
                   + [device_attr(device, 'name_by_user') or device_attr(device, 'name')] %}
          {% endfor %}
        {% endfor %}
        {{ found.names | unique | sort }}
      silent: >-
        {% set found = namespace(names=[]) %}
        {% for device in devices if device_entities(device) | select('is_state', 'unavailable') | list %}
          {% set found.names = found.names
                 + [device_attr(device, 'name_by_user') or device_attr(device, 'name')] %}
        {% endfor %}
        {{ found.names | sort }}
      title: Radio sensors need care
      message: >-
        {% if low %}Low battery: {{ low | join(', ') }}. {% endif -%}
        {% if silent %}Silent: {{ silent | join(', ') }}.{% endif %}
  - condition: template
    value_template: "{{ low | count + silent | count > 0 }}"
  - sequence: !input notify
