# An example dashboard, for the sensors of config/house.yaml. Make an empty dashboard, open its raw
# configuration editor, paste this, and change the entities to yours.
title: Radio
views:
  - title: Weather
    type: sections
    icon: mdi:weather-partly-rainy
    sections:
      - type: grid
        cards:
          - {type: heading, heading: Alerts}
          - type: tile
            entity: sensor.radio2mqtt_weather_headline
            name: Weather radio
            grid_options: {columns: full}
          - type: markdown
            content: "**{{ state_attr('sensor.radio2mqtt_weather_headline', 'sentence') }}**"
            visibility:
              - {condition: state, entity: binary_sensor.radio2mqtt_weather_warning, state: "on"}
          - {type: heading, heading: Porch}
          - {type: tile, entity: sensor.porch_temperature, name: Temperature}
          - {type: tile, entity: sensor.porch_humidity, name: Humidity}
          - type: history-graph
            hours_to_show: 48
            entities: [sensor.porch_temperature]
      - type: grid
        cards:
          - {type: heading, heading: Wind}
          - {type: tile, entity: sensor.wind_wind_speed, name: Speed}
          - {type: tile, entity: sensor.wind_gust, name: Gust}
          - {type: tile, entity: sensor.wind_wind_direction, name: Direction}
          - {type: heading, heading: Rain}
          - {type: tile, entity: sensor.rain_rain_today, name: Today}
          - {type: tile, entity: sensor.rain_rain_rate, name: Rate}
          - type: statistics-graph
            chart_type: bar
            period: day
            days_to_show: 14
            stat_types: [change]
            entities: [sensor.rain_rain_total]
      - type: grid
        cards:
          - {type: heading, heading: Gateway}
          - type: entities
            entities:
              - {entity: binary_sensor.radio2mqtt_problem, name: Gateway}
              - {entity: binary_sensor.radio2mqtt_weather_radio_problem, name: Weather radio}
              - {entity: sensor.radio2mqtt_sensors_online, name: Sensors online}
              - {entity: sensor.radio2mqtt_candidates, name: Heard but not adopted}
              - {entity: switch.radio2mqtt_permit_join, name: Permit join}
              - {entity: button.radio2mqtt_send_a_test_alert, name: Test alert}
