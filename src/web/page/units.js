/** Readings in the reader's units. The gateway itself speaks only metric. */

import { COMPASS, compassPoint, moment, number } from "./format.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {"metric" | "us"} System */
/** @typedef {{ unit: string, decimals: number, convert: (value: number) => number }} Scale */

const STORAGE_KEY = "radio2mqtt.units";

/** @type {Record<string, Scale>} */
const US_SCALES = {
    "°C": { unit: "°F", decimals: 1, convert: (value) => value * 1.8 + 32 },
    "m/s": { unit: "mph", decimals: 1, convert: (value) => value / 0.44704 },
    "mm": { unit: "in", decimals: 2, convert: (value) => value / 25.4 },
    "mm/h": { unit: "in/h", decimals: 2, convert: (value) => value / 25.4 },
    "cm": { unit: "in", decimals: 1, convert: (value) => value / 2.54 },
    "km": { unit: "mi", decimals: 0, convert: (value) => value / 1.609344 },
    "hPa": { unit: "inHg", decimals: 2, convert: (value) => value / 33.8639 },
    "kPa": { unit: "psi", decimals: 1, convert: (value) => value / 6.894757 },
};

/**
 * What 0 and 1 mean, by Home Assistant's class.
 * @type {Record<string, string[]>}
 */
const STATE_WORDS = {
    opening: ["Closed", "Open"],
    moisture: ["Dry", "Wet"],
    battery: ["Low", "Good"],
    motion: ["Clear", "Motion"],
    smoke: ["Clear", "Smoke"],
    tamper: ["Intact", "Tampered"],
    safety: ["Clear", "Alarm"],
};

/** @returns {System} */
function firstChoice() {
    try {
        const stored = localStorage.getItem(STORAGE_KEY);
        if (stored === "metric" || stored === "us")
            return stored;
    } catch {
        // A browser may refuse storage; the guess below then stands.
    }
    // Many browsers outside the United States are set to its English too.
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    return navigator.language === "en-US" && /^(America|US|Pacific\/Honolulu)/.test(timeZone) ? "us" : "metric";
}

export const units = { system: firstChoice() };

/** @param {System} system */
export function chooseUnits(system) {
    units.system = system;
    try {
        localStorage.setItem(STORAGE_KEY, system);
    } catch {
        // The choice then lasts as long as the page.
    }
}

/**
 * @param {Field} field
 * @returns {Scale}
 */
export function scaleOf({ unit, decimals }) {
    return (units.system === "us" && US_SCALES[unit]) || { unit, decimals, convert: (value) => value };
}

/**
 * @param {Field} field
 * @returns {string[] | undefined} the words for 0 and 1, if the field has only those
 */
export function stateWords(field) {
    if (field.kind === "binary")
        return STATE_WORDS[field.device_class ?? ""] ?? ["No", "Yes"];
    return undefined;
}

/**
 * @param {Field} field
 * @param {unknown} value
 * @returns {{ text: string, unit: string }}
 */
export function display(field, value) {
    if (typeof value !== "number") {
        const text = value === null || value === undefined ? "–" : String(value);
        return { text: field.device_class === "timestamp" && value ? moment(text) : text, unit: "" };
    }
    const states = stateWords(field);
    if (states)
        return { text: states[value ? 1 : 0], unit: "" };
    if (field.kind === "direction")
        return { text: COMPASS[compassPoint(value)], unit: `${number(value)}°` };
    const { unit, decimals, convert } = scaleOf(field);
    return { text: number(convert(value), decimals), unit };
}

/**
 * @param {Field} field
 * @param {unknown} value
 * @returns {string}
 */
export function displayText(field, value) {
    const { text, unit } = display(field, value);
    return `${text} ${unit}`.trim();
}
