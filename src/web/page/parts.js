/** The pieces that several views share. */

import { el } from "./dom.js";
import { age, number } from "./format.js";
import { icon, signalBars } from "./icons.js";
import { chooseUnits, display, units } from "./units.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./types.js").Device} Device */
/** @typedef {import("./types.js").Field} Field */

/** The signal-to-noise ratios at which one more bar lights. */
const BAR_STEPS_DB = [10, 16, 24];

const ALARM_KEYS = ["leak", "smoke", "tamper", "alarm"];

/** Has the view drawn again, after a choice that the gateway need not hear of. */
export function refresh() {
    dispatchEvent(new Event("stale"));
}

/**
 * @param {string} title
 * @param {Child} subtitle
 * @param {Child[]} controls
 * @returns {HTMLElement}
 */
export function heading(title, subtitle, ...controls) {
    return el("div", { class: "row apart", "data-key": "heading" },
        el("div", { class: "stack tight" }, el("h1", {}, title), subtitle && el("p", { class: "soft" }, subtitle)),
        el("div", { class: "row" }, ...controls));
}

/**
 * @param {string} title
 * @param {Child} aside
 * @param {Child[]} body
 * @returns {HTMLElement}
 */
export function card(title, aside, ...body) {
    return el("section", { class: "card stack", "data-key": title },
        el("div", { class: "row apart" }, el("h2", {}, title), aside), ...body);
}

/**
 * What a view shows while it has nothing else: why, and what to do next.
 * @param {import("./icons.js").IconName} picture
 * @param {string} title
 * @param {Child[]} advice
 * @returns {HTMLElement}
 */
export function empty(picture, title, ...advice) {
    return el("section", { class: "card empty", "data-key": "empty" }, icon(picture), el("h2", {}, title), ...advice);
}

/**
 * @param {string} text
 * @param {"good" | "warn" | "bad" | ""} tone
 * @returns {HTMLElement}
 */
export function badge(text, tone = "") {
    return el("span", { class: `badge ${tone}` }, text);
}

/** @returns {HTMLElement} */
export function untilRestart() {
    return badge("Lasts until restart", "warn");
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} style
 * @returns {HTMLElement}
 */
export function button(label, onclick, style = "") {
    return el("button", { type: "button", class: style, onclick }, label);
}

/**
 * @template {string} Value
 * @param {string} label
 * @param {[Value, string][]} options
 * @param {string} chosen
 * @param {(value: Value) => unknown} choose
 * @returns {HTMLElement}
 */
export function choice(label, options, chosen, choose) {
    return el("div", { class: "choice", role: "group", "aria-label": label }, options.map(([value, text]) =>
        el("button", { type: "button", "aria-pressed": String(value === chosen), onclick: () => choose(value) }, text)));
}

/** @returns {HTMLElement} */
export function unitChoice() {
    return choice("Units", [["metric", "Metric"], ["us", "US"]], units.system, (system) => {
        chooseUnits(system);
        refresh();
    });
}

/**
 * @param {string} label
 * @param {Child} control
 * @returns {HTMLElement}
 */
export function labelled(label, control) {
    return el("label", { class: "field" }, el("span", {}, label), control);
}

/**
 * @param {([string, Child] | false)[]} pairs
 * @returns {HTMLElement}
 */
export function facts(pairs) {
    return el("dl", { class: "facts" },
        pairs.map((pair) => pair && el("div", {}, el("dt", {}, pair[0]), el("dd", {}, pair[1]))));
}

/**
 * @param {string[]} titles one that begins with # heads a column of numbers
 * @param {Child[][]} rows
 * @returns {HTMLElement}
 */
export function table(titles, rows) {
    const styles = titles.map((title) => ({ class: title.startsWith("#") && "number" }));
    return el("table", {},
        el("thead", {}, el("tr", {}, titles.map((title, i) => el("th", styles[i], title.replace("#", ""))))),
        el("tbody", {}, rows.map((row) => el("tr", {}, row.map((cell, i) => el("td", styles[i], cell))))));
}

/**
 * @param {"good" | "warn" | "bad"} tone
 * @param {Child[]} body
 * @returns {HTMLElement}
 */
export function notice(tone, ...body) {
    return el("div", { class: `notice ${tone}` }, icon(tone === "good" ? "check" : "alert"),
        el("div", { class: "stack tight" }, ...body));
}

/**
 * @param {Field} field
 * @param {unknown} value
 * @returns {HTMLElement}
 */
export function reading(field, value) {
    const { text, unit } = display(field, value);
    return el("span", { class: ALARM_KEYS.includes(field.key) && Boolean(value) && "bad" },
        text, unit && el("small", {}, ` ${unit}`));
}

/** What people look for first on a device, where it has them. */
const LEADING_KEYS = ["leak", "smoke", "motion", "contact_open", "temperature_C", "wind_avg_m_s", "rain_today_mm"];

/**
 * @param {Device} device
 * @returns {Field[]} those that are no diagnostics and have a value, the most telling first
 */
export function mainFields({ fields, state }) {
    /** @param {Field} field */
    const rank = ({ key }) => LEADING_KEYS.includes(key) ? LEADING_KEYS.indexOf(key) : LEADING_KEYS.length;
    return fields.filter((field) => !field.diagnostic && (state?.[field.key] ?? null) !== null)
        .sort((a, b) => rank(a) - rank(b));
}

/**
 * @param {Device} device
 * @param {Field[]} fields
 * @returns {HTMLElement | false}
 */
export function readings({ state }, fields) {
    return fields.length > 0 && facts(fields.map((field) => [field.label, reading(field, state?.[field.key])]));
}

/**
 * @param {import("./types.js").Identity} identity
 * @returns {string}
 */
export function address({ channel, id }) {
    return [channel && `channel ${channel}`, id && `id ${id}`].filter(Boolean).join(" · ");
}

/**
 * @param {Device["state"]} state
 * @returns {HTMLElement | false}
 */
function battery(state) {
    const percent = state?.battery_pct;
    const isLow = state?.battery_ok === 0;
    if (typeof percent !== "number" && typeof state?.battery_ok !== "number")
        return false;
    const text = isLow ? "Low" : typeof percent === "number" ? `${number(percent)} %` : "OK";
    return el("span", { class: isLow && "warn", title: "Battery" }, icon(isLow ? "batteryLow" : "batteryFull"),
        el("span", { class: "unseen" }, "Battery "), text);
}

/**
 * The age, signal and battery of a sensor or a candidate.
 * @param {import("./types.js").Heard} device
 * @param {string} now
 * @returns {HTMLElement}
 */
export function vitals({ last_seen, snr_db, state }, now) {
    return el("div", { class: "vitals" },
        el("span", { title: "Last heard" }, icon("clock"), last_seen ? age(last_seen, now) : "Not heard yet"),
        typeof snr_db === "number" && el("span", { title: "Signal above the noise" },
            signalBars(1 + BAR_STEPS_DB.filter((step) => snr_db >= step).length),
            el("span", { class: "unseen" }, "Signal "), `${number(snr_db)} dB`),
        battery(state));
}
