# In this folder: cp example.env .env, edit it, then: docker compose up -d --build
# With a broker of its own:                           docker compose --profile broker up -d --build
name: radio2mqtt

services:
  radio2mqtt:
    build: {context: .., dockerfile: docker/Dockerfile}
    restart: unless-stopped
    hostname: radio2mqtt
    env_file: .env
    ports: ["8433:8433"]
    volumes:
      - state:/var/lib/radio2mqtt
      # A dongle gets a new number each time it is plugged in. The folder and the rule below let in
      # every USB device, now and later; `devices` would pass only those present at the start.
      - /dev/bus/usb:/dev/bus/usb
      # For more than the variables can say:
      # - ./radio2mqtt.yaml:/etc/radio2mqtt/radio2mqtt.yaml:ro
    device_cgroup_rules: ["c 189:* rw"]
    group_add: ["${DONGLE_GROUP:-46}"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: json-file
      options: {max-size: 5m, max-file: "2"}

  mosquitto:
    profiles: [broker]
    image: docker.io/library/eclipse-mosquitto:2
    restart: unless-stopped
    ports: ["1883:1883"]
    environment: [RADIO2MQTT_MQTT_USERNAME, RADIO2MQTT_MQTT_PASSWORD]
    volumes:
      - broker:/mosquitto/data
      - ./mosquitto:/mosquitto/setup:ro
    command: [sh, /mosquitto/setup/start]

volumes:
  state:
  broker:
