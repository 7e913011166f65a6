/** The changes that belong to no input, and the state of the gateway's own parts. */

import { tryChange } from "./api.js";
import { el } from "./dom.js";
import { duration, number, sentence, words } from "./format.js";
import { badge, card, choice, facts, heading, labelled, notice, unitChoice, untilRestart } from "./parts.js";

/** @typedef {import("./types.js").Status} Status */

/** @param {object} setting */
function set(setting) {
    return tryChange("settings", setting, "Changed, until the gateway restarts.");
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function logCard({ log_level }) {
    return card("Log level", untilRestart(),
        choice("Log level", ["error", "warning", "info", "debug"].map((level) => [level, words(level)]), log_level,
            (level) => set({ log_level: level })),
        el("p", { class: "soft small" }, "How much the gateway writes to its log."));
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function audioCard({ alerts }) {
    const sip = alerts?.sip;
    if (!sip) {
        return card("Telephone audio", null, el("p", { class: "soft" }, "With ", el("code", {}, "alerts.sip"),
            " in the configuration, a telephone can dial the weather radio. Its codec and gain are then set here."));
    }
    /** @param {SubmitEvent & { target: HTMLFormElement }} event */
    function setGain(event) {
        event.preventDefault();
        set({ audio_gain_db: Number(new FormData(event.target).get("gain")) });
    }
    return card("Telephone audio", untilRestart(),
        el("div", { class: "field" }, el("span", {}, "SIP codec, from the next call on"),
            choice("SIP codec", [["pcmu", "µ-law"], ["pcma", "A-law"]], sip.codec, (codec) => set({ sip_codec: codec }))),
        el("form", { class: "setting", onsubmit: setGain },
            labelled("Audio gain, dB", el("input", { name: "gain", type: "number", step: "any", required: true, value: sip.gain_db })),
            el("button", { class: "primary" }, "Apply")));
}

/**
 * @param {string} name
 * @param {HTMLElement} state
 * @returns {HTMLElement}
 */
function part(name, state) {
    return el("li", { class: "row apart" }, el("p", {}, name), state);
}

/**
 * @param {Status} status
 * @returns {HTMLElement}
 */
function gatewayCard({ version, role, uptime_s, broker, homeassistant, sensors, report, problems }) {
    return card(`This ${role}`, null,
        facts([["Version", version], ["Running for", duration(uptime_s)], ["Messages published", number(broker.published)],
            ["Messages dropped", number(broker.dropped)]]),
        el("ul", { class: "entries" },
            part("MQTT broker", broker.connected ? badge("Connected", "good") : badge("Not connected", "bad")),
            sensors && part("Home Assistant", homeassistant.status === "online" ? badge("Online", "good") : homeassistant.status === "offline" ? badge("Offline", "warn") : badge("Not seen yet")),
            sensors && part("Storage", sensors.store.ok ? badge("Working", "good") : badge("Failing", "bad")),
            sensors && part("Weekly report", badge(report.mailed ? "By e-mail" : "Not mailed"))),
        problems.map((problem) => notice("warn", el("p", { class: "small" }, sentence(problem)))),
        el("p", { class: "soft small" }, "For other programs: ", ["api/status", "api/sensors", "metrics", "healthz"].map((path, i) =>
            [i > 0 && " · ", el("a", { href: path }, `/${path}`)])));
}

/** @returns {import("./types.js").View} */
export function settingsView() {
    return {
        render: async (status) => [
            heading("Settings", "For a change that outlasts a restart, edit the configuration file."),
            el("div", { class: "columns" },
                el("div", { class: "stack roomy" },
                    card("Units", unitChoice(), el("p", { class: "soft small" }, "Kept in this browser. MQTT, the API and CSV files stay metric.")),
                    logCard(status), status.alerts && audioCard(status)),
                gatewayCard(status)),
        ],
    };
}
