/** Weather alerts: those in force and past, and the ways by which they go out. */

import { change, get, url } from "./api.js";
import { ask } from "./dialog.js";
import { el } from "./dom.js";
import { age, counted, megahertz, moment, sentence } from "./format.js";
import { icon } from "./icons.js";
import { badge, button, card, empty, facts, heading, notice } from "./parts.js";

/** @typedef {import("./types.js").Alert} Alert */
/** @typedef {import("./types.js").GatewayStatus} Status */

const MOST_PAST_SHOWN = 50;

/**
 * @param {Alert} alert
 * @returns {"bad" | "warn" | ""}
 */
function toneOf({ significance, test }) {
    if (test || significance === "test")
        return "";
    return significance === "warning" || significance === "emergency" ? "bad" : "warn";
}

/**
 * @param {Alert} alert
 * @returns {HTMLElement}
 */
export function alertBanner(alert) {
    return el("a", { class: `banner ${toneOf(alert)}`, href: "#/alerts", "data-key": alert.id }, icon("alert"),
        el("div", {}, el("h2", {}, alert.event_name), el("p", {}, alert.places.join("; "))),
        alert.expires && el("p", { class: "until" }, `Until ${moment(alert.expires)}`));
}

/**
 * @param {Alert["deliveries"][0]} delivery
 * @returns {HTMLElement}
 */
function deliveryLine({ name, state, attempts, error }) {
    const outcome = state === "delivered" ? badge("Delivered", "good")
        : state === "expired" ? badge("Not delivered", "bad")
            : badge(error ? "Trying again" : "Sending", "warn");
    return el("li", { class: "row small" }, outcome, name,
        state !== "delivered" && error && el("span", { class: "soft" }, `${sentence(error)} ${counted(attempts, "attempt")} so far.`));
}

/**
 * @param {Alert} alert
 * @returns {import("./dom.js").Leaf[]}
 */
function particulars(alert) {
    return [
        el("p", {}, alert.sentence),
        !alert.clock_trusted && el("p", { class: "warn small" }, "The gateway's clock disagreed with the alert, so these times may be wrong."),
        alert.recording && el("audio", { controls: true, preload: "metadata", src: url("recording", { id: alert.id }), "aria-label": "The spoken message" }),
        alert.deliveries.length > 0 && el("ul", { class: "deliveries" }, alert.deliveries.map(deliveryLine)),
        el("p", { class: "soft small" }, `Received ${moment(alert.received)}`, alert.input && ` by ${alert.input}`, " · ", el("code", {}, alert.header)),
    ];
}

/**
 * @param {Alert} alert
 * @returns {HTMLElement}
 */
function inForceCard(alert) {
    return el("section", { class: `card stack in-force ${toneOf(alert)}`, "data-key": alert.id },
        el("div", { class: "row apart" }, el("h2", {}, alert.event_name),
            badge(alert.test ? "Test" : alert.expires ? `Until ${moment(alert.expires)}` : "In force", toneOf(alert))),
        particulars(alert));
}

/**
 * @param {Alert[]} past
 * @returns {HTMLElement | false}
 */
function pastCard(past) {
    return past.length > 0 && card("Past alerts", null, el("ol", { class: "entries" }, past.slice(0, MOST_PAST_SHOWN).map((alert) =>
        el("li", { "data-key": alert.id }, el("details", { class: "past" },
            el("summary", {}, el("b", {}, alert.event_name), alert.test && badge("Test"),
                alert.deliveries.some(({ state }) => state === "expired") && badge("Not delivered", "bad"),
                el("span", { class: "soft small" }, moment(alert.received))),
            el("div", { class: "stack" }, particulars(alert)))))));
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function stationsCard({ time, alerts: { stations, last_weekly_test } }) {
    return card("Weather radio", null,
        el("ul", { class: "entries" }, stations.map(({ input, on_air, frequency_hz }) =>
            el("li", { class: "row apart" },
                el("p", {}, input, " ", Boolean(frequency_hz) && el("span", { class: "soft small" }, megahertz(frequency_hz ?? 0))),
                on_air ? badge("On the air", "good") : badge("No station", "bad")))),
        el("p", { class: "soft small" }, last_weekly_test ? `The last weekly test came ${age(last_weekly_test, time)}.` : "No weekly test has come yet."));
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function forwardersCard({ broker, alerts: { forwarders } }) {
    return card("Where alerts go", null, el("ul", { class: "entries" },
        el("li", { class: "row apart" }, el("p", {}, "MQTT and Home Assistant"), broker.connected ? badge("Connected", "good") : badge("No broker", "bad")),
        forwarders.map(({ name, type, pending, error }) => el("li", {},
            el("div", { class: "row apart" }, el("p", {}, name, " ", name !== type && el("span", { class: "soft small" }, type)),
                error ? badge(pending > 0 ? `Failing, ${pending} waiting` : "Failed", "bad") : badge(pending > 0 ? "Sending" : "Ready", "good")),
            error && el("p", { class: "soft small" }, sentence(error))))),
    forwarders.length === 0 && el("p", { class: "soft small" }, "For e-mail, HTTP or SIP as well, add ", el("code", {}, "alerts.forwarders"), " to the configuration."));
}

/**
 * @param {NonNullable<Status["alerts"]["sip"]>} sip
 * @returns {HTMLElement}
 */
function telephoneCard({ registered, error, calls, codec, gain_db }) {
    return card("Telephone", registered ? badge("Registered", "good") : badge("Not registered", "bad"),
        error && el("p", { class: "bad small" }, sentence(error)),
        facts([["Calls", calls > 0 ? `${calls} listening` : "None"], ["Codec", codec.toUpperCase()], ["Audio gain", `${gain_db} dB`]]));
}

function sendTest() {
    ask({
        title: "Send a test alert?",
        body: el("p", {}, "It is marked as a test, and goes to Home Assistant and to every forwarder, whatever their filters."),
        action: "Send",
        submit: () => change("request/test_alert", {}, "The test alert is on its way."),
    });
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function allQuiet({ alerts: { stations, problem } }) {
    if (stations.length > 0)
        return empty(problem ? "alert" : "check", "No alert is in force", el("p", {}, "To see that one would reach you, send a test."));
    return empty("alert", "No weather radio is set up",
        el("p", {}, "In the United States and Canada, a second dongle hears all seven weather channels at once. Add it, and your county's code:"),
        el("pre", {}, "inputs:\n  - {name: noaa, type: rtlsdr, serial: \"0002\", band: weather}\nalerts:\n  locations: [\"039173\"]"));
}

/** @returns {import("./types.js").View<Status>} */
export function alertsView() {
    return {
        async render(status) {
            /** @type {{ alerts: Alert[], past: Alert[] }} */
            const { alerts, past } = await get("alerts");
            const { problem_reason, stations, sip } = status.alerts;
            return [
                heading("Alerts", null, button("Send a test alert", sendTest)),
                problem_reason && notice("bad", el("p", {}, sentence(problem_reason))),
                alerts.length > 0 ? alerts.map(inForceCard) : allQuiet(status),
                el("div", { class: "columns narrow", "data-key": "cards" },
                    stations.length > 0 && stationsCard(status), forwardersCard(status), sip && telephoneCard(sip)),
                pastCard(past),
            ];
        },
    };
}
