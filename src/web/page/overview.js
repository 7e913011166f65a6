/** The first view: health, the alerts in force, and a tile for each station and sensor. */

import { alertBanner } from "./alerts.js";
import { get } from "./api.js";
import { el } from "./dom.js";
import { counted } from "./format.js";
import { badge, empty, heading, mainFields, notice, reading, readings, unitChoice, vitals } from "./parts.js";
import { Sparklines } from "./sparkline.js";

/** @typedef {import("./types.js").Sensor} Sensor */
/** @typedef {import("./types.js").Station} Station */
/** @typedef {import("./types.js").GatewayStatus} Status */

/** A tile shows this many readings under its large one; the sensor's own view has the rest. */
const MOST_SMALL_READINGS = 4;

/**
 * @param {Sensor} sensor
 * @returns {HTMLElement | false}
 */
function sensorBadge(sensor) {
    if (sensor.successors.length > 0)
        return badge("New id?", "warn");
    return sensor.last_seen !== null && !sensor.available && badge("Silent", "bad");
}

/**
 * @param {Sensor} sensor
 * @param {Status} status
 * @param {Sparklines} sparklines
 * @returns {HTMLElement}
 */
function sensorTile(sensor, status, sparklines) {
    const [lead, ...rest] = mainFields(sensor);
    return el("a", { class: `card tile ${sensor.available ? "" : "silent"}`, href: `#/sensor/${sensor.key}`, "data-key": sensor.key },
        el("div", { class: "title" },
            el("div", {}, el("h2", {}, sensor.name), el("p", { class: "soft small" }, sensor.area || sensor.model)),
            sensorBadge(sensor)),
        lead
            ? el("div", { class: "lead" },
                el("p", {}, el("span", { class: "soft small" }, lead.label), el("strong", {}, reading(lead, sensor.state?.[lead.key]))),
                sparklines.of(sensor.key, lead))
            : el("p", { class: "soft" }, sensor.last_seen
                ? "Sends events, and no readings."
                : "Waiting for its first transmission. If none comes, look for it under Nearby."),
        readings(sensor, rest.slice(0, MOST_SMALL_READINGS)),
        vitals(sensor, status.time));
}

/**
 * @param {Station} station
 * @param {Sensor[]} sensors
 * @returns {HTMLElement}
 */
function stationCard(station, sensors) {
    /** @param {string} key */
    const nameOf = (key) => sensors.find((sensor) => sensor.key === key)?.name ?? key;
    const shown = mainFields(station).filter(({ key }) => key !== "rain_total_mm");
    return el("section", { class: "card stack station", "data-key": station.key },
        el("div", { class: "row apart" }, el("h2", {}, station.name),
            el("p", { class: "soft small" }, "Station of ", station.sensors.map((key, i) =>
                [i > 0 && ", ", el("a", { href: `#/sensor/${key}` }, nameOf(key))]))),
        station.waiting_for.length > 0
            && el("p", { class: "soft" }, `Waiting to hear from ${station.waiting_for.map(nameOf).join(", ")}.`),
        readings(station, station.fields.filter((field) => shown.includes(field))));
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function firstSteps({ sensors: { candidates } }) {
    if (candidates > 0) {
        return empty("nearby", `${counted(candidates, "device")} heard nearby`,
            el("p", {}, "Adopt the ones that are yours, and they appear here and in Home Assistant."),
            el("a", { class: "button primary", href: "#/nearby" }, "See what was heard"));
    }
    return empty("nearby", "No sensors yet",
        el("p", {}, "Most sensors send about once a minute. Put one a few metres from the antenna, and take its "
            + "batteries out and in again to make it send now."),
        el("p", {}, "If nothing comes, watch the radio, or run ", el("code", {}, "radio2mqtt doctor"), "."),
        el("a", { class: "button primary", href: "#/radio" }, "Watch the radio"));
}

/** @returns {import("./types.js").View<Status>} */
export function overviewView() {
    const sparklines = new Sparklines();
    return {
        async render(status) {
            /** @type {{ sensors: Sensor[], stations: Station[] }} */
            const { sensors, stations } = await get("sensors");
            sensors.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
            const { level, summary } = status.health;
            return [
                heading("Overview", null, unitChoice()),
                status.alerts.active.map((alert) => alertBanner(alert)),
                el("div", { role: "status", id: "health" }, notice(level, el("p", {}, summary))),
                stations.map((station) => stationCard(station, sensors)),
                sensors.length > 0
                    ? el("div", { class: "tiles", "data-key": "tiles" }, sensors.map((sensor) => sensorTile(sensor, status, sparklines)))
                    : firstSteps(status),
            ];
        },
        close: () => sparklines.stop(),
    };
}
