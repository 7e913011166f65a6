blueprint:
  name: Announce a weather warning
  description: >-
    Announces each weather alert that radio2mqtt hears, once. If the most urgent alert in force came
    while Home Assistant was down, it is announced at start. The gateway's "Send a test alert"
    button tries it.
  domain: automation
  homeassistant: {min_version: 2025.4.0}
  input:
    alert_event:
      name: Weather alert
      default: event.radio2mqtt_weather_alert
      selector: {entity: {filter: {domain: event, integration: mqtt}}}
    headline_sensor:
      name: Weather headline
      default: sensor.radio2mqtt_weather_headline
      selector: {entity: {filter: {domain: sensor, integration: mqtt}}}
    classes:
      name: Classes to announce
      default: [warning, emergency]
      selector:
        select:
          multiple: true
          options: [warning, emergency, watch, unknown, statement, test]
    speakers:
      name: Speakers
      description: They need a voice, too.
      default: []
      selector: {entity: {multiple: true, filter: {domain: media_player}}}
    voice:
      name: Voice
      default: []
      selector: {entity: {filter: {domain: tts}}}
    notify:
      name: Actions
      description: They can use {{ title }}, {{ message }} and the fields of {{ alert }}.
      default:
        - action: persistent_notification.create
          data: {title: "{{ title }}", message: "{{ message }}"}
      selector: {action: {}}

# A slow speaker must not hold up the next warning.
mode: parallel
max: 25

variables:
  alert_event: !input alert_event
  headline_sensor: !input headline_sensor
  classes: !input classes
  speakers: !input speakers
  voice: !input voice
  last_run: "{{ as_timestamp(this.attributes.last_triggered, 0) }}"

triggers:
  - {id: heard, trigger: state, entity_id: !input alert_event}
  - {id: start, trigger: homeassistant, event: start}

conditions:
  - alias: It is a new event, and not the last one coming back from "unavailable"
    condition: template
    value_template: >-
      {% if trigger.id == 'start' %} true
      {% elif not trigger.from_state or not trigger.to_state %} false
      {% elif trigger.to_state.state in ['unavailable', 'unknown'] %} false
      {% elif trigger.from_state.state == 'unavailable' %}
        {{ as_timestamp(trigger.to_state.state) + 0.001
           > as_timestamp(trigger.from_state.last_changed) }}
      {% else %}
        {{ trigger.to_state.attributes.get('id') != trigger.from_state.attributes.get('id')
           or (trigger.to_state.attributes.get('test') == true
               and trigger.to_state.state != trigger.from_state.state) }}
      {% endif %}

actions:
  - if: "{{ trigger.id == 'start' }}"
    then:
      - wait_template: >-
          {{ state_attr(headline_sensor, 'count') is not none
             and not is_state(alert_event, 'unavailable') }}
        timeout: {minutes: 30}
  - variables:
      alert: >-
        {% set source = trigger.to_state if trigger.id == 'heard' else states[headline_sensor] %}
        {{ dict(source.attributes) if source else {} }}
      title: "{{ alert.get('headline') }}"
      message: "{{ alert.get('sentence') }}"
  - alias: At start, only an alert that this automation has never met
    condition: template
    value_template: >-
      {{ trigger.id == 'heard' or (alert.get('id') != state_attr(alert_event, 'id')
                                   and as_timestamp(alert.get('received'), 0) > last_run) }}
  - condition: template
    value_template: "{{ alert.get('significance') in classes or alert.get('test') == true }}"
  - parallel:
      - sequence: !input notify
      - if: "{{ speakers | count > 0 and voice | count > 0 }}"
        then:
          - action: tts.speak
            target: {entity_id: "{{ voice }}"}
            data: {media_player_entity_id: "{{ speakers }}", message: "{{ message }}"}
            continue_on_error: true
