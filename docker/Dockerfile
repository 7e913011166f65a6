# From the top of the repository: docker build -f docker/Dockerfile -t radio2mqtt .
# Debian 13's librtlsdr is the first to know the RTL-SDR Blog V4.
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
COPY docker/healthcheck /usr/local/bin/radio2mqtt-health

LABEL org.opencontainers.image.title=radio2mqtt \
      org.opencontainers.image.description="Radio sensors and weather alerts to MQTT"
# The file is all comments until another is mounted over it. Variables fill in what it leaves out.
ENV RADIO2MQTT_CONFIG=/etc/radio2mqtt/radio2mqtt.yaml \
    RADIO2MQTT_STATE_DIR=/var/lib/radio2mqtt \
    RADIO2MQTT_WEB_LISTEN=0.0.0.0:8433
USER 8433
VOLUME /var/lib/radio2mqtt
EXPOSE 8433
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["radio2mqtt-health"]
ENTRYPOINT ["radio2mqtt"]
CMD ["run"]
