# Lets this repository be added to Home Assistant's add-on store.
name: radio2mqtt
