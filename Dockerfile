# The Home Assistant add-on. The plain container is docker/Dockerfile.
# The Supervisor builds from the folder of config.yaml and sees nothing above it, so both are here.
ARG BASE=docker.io/library/debian:13-slim

FROM ${BASE} AS toolchain
COPY scripts/install-packages /source/scripts/
COPY scripts/packages/build-* scripts/packages/package-* /source/scripts/packages/
RUN /source/scripts/install-packages build package

FROM toolchain AS build
COPY . /source
RUN /source/scripts/package

FROM ${BASE}
COPY --from=build /source/build-package/radio2mqtt_*.deb /source/docker/install /tmp/
RUN /tmp/install
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends jq && \
    rm -rf /var/lib/apt/lists/*
COPY homeassistant/addon/start /usr/local/bin/radio2mqtt-addon

ARG BUILD_ARCH
ARG BUILD_VERSION
LABEL io.hass.type=addon io.hass.arch=${BUILD_ARCH} io.hass.version=${BUILD_VERSION}
ENV RADIO2MQTT_STATE_DIR=/data/state \
    RADIO2MQTT_WEB_INGRESS=true \
    RADIO2MQTT_WEB_LISTEN=0.0.0.0:8433
CMD ["radio2mqtt-addon"]
