/** Chooses the plots that a history deserves, and says what goes into each. */

import { counted, number } from "./format.js";
import { colourOf, isAmount, linePoints, statePoints, sums } from "./series.js";
import { displayText, scaleOf, stateWords } from "./units.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").History} History */
/** @typedef {import("./series.js").Period} Period */
/** @typedef {import("./series.js").Point} Point */

/**
 * @typedef {object} Trace
 * @property {string} label
 * @property {string} colour
 * @property {Point[]} points in the reader's units
 * @property {[Point[], Point[]]} [band] the lowest and highest of each step
 */

/**
 * @typedef {object} Plot
 * @property {string} key
 * @property {string} title
 * @property {string} summary
 * @property {Trace[]} traces
 * @property {string} unit
 * @property {number} decimals
 * @property {Period} [barPeriod] set for bars, which are stacked
 * @property {boolean} [startsAtZero]
 * @property {string[]} [states] the words for 0 and 1
 */

/** @type {Record<History["range"], Period>} */
const BAR_PERIODS = { day: "hour", week: "day", month: "day", year: "month" };

const FURTHER_COLOURS = ["cool", "violet", "good", "warn", "soft"];

/**
 * @param {Field} field
 * @param {Point[]} points
 * @returns {Point[]}
 */
function converted(field, points) {
    const { convert } = scaleOf(field);
    return points.map(({ x, y }) => ({ x, y: convert(y) }));
}

/**
 * @param {History} history
 * @param {Field} field
 * @param {"min" | "max"} part
 * @returns {string}
 */
function extreme(history, field, part) {
    const values = linePoints(history, field.key, part).map((point) => point.y).filter((y) => !Number.isNaN(y));
    return displayText(field, Math[part](...values));
}

/**
 * @param {History} history
 * @param {Field[]} fields of one unit
 * @returns {Plot}
 */
function linePlot(history, fields) {
    const [first] = fields;
    const states = stateWords(first);
    const gust = fields.find((field) => field.kind === "gust");
    /** @type {(field: Field, part: "mean" | "min" | "max") => Point[]} */
    const points = (field, part) => converted(field, linePoints(history, field.key, part));
    const colours = [colourOf(first), ...FURTHER_COLOURS.filter((colour) => colour !== colourOf(first))];
    const startsAtZero = /wind_speed|precipitation|illuminance|irradiance/.test(first.device_class ?? "");
    const highest = `${gust ? "Strongest gust" : "High"} ${extreme(history, gust ?? first, "max")}`;
    return {
        ...scaleOf(first),
        key: first.key,
        title: first.label,
        summary: states ? "When each was reported" : startsAtZero ? highest : `Low ${extreme(history, first, "min")} · ${highest}`,
        states,
        startsAtZero,
        traces: fields.map((field, i) => ({
            label: field.label,
            colour: colours[i % colours.length],
            points: states ? statePoints(history, field.key) : points(field, field === gust ? "max" : "mean"),
            band: i === 0 && !states && !gust ? [points(field, "min"), points(field, "max")] : undefined,
        })),
    };
}

/**
 * @param {History} history
 * @param {Field} field
 * @returns {Plot}
 */
function amountPlot(history, field) {
    const barPeriod = BAR_PERIODS[history.range];
    const bars = sums(history, barPeriod, (row) => row.values[field.key]?.sum);
    const label = field.label.replace(/ total$/, "");
    return {
        ...scaleOf(field),
        key: field.key,
        title: `${label} by ${barPeriod}`,
        summary: `${displayText(field, bars.reduce((total, bar) => total + bar.y, 0))} in all`,
        barPeriod,
        traces: [{ label, colour: colourOf(field), points: converted(field, bars) }],
    };
}

/**
 * @param {History} history
 * @returns {Plot}
 */
function receptionPlot(history) {
    const barPeriod = BAR_PERIODS[history.range];
    const heard = history.rows.reduce((total, row) => total + row.transmissions, 0);
    const missed = history.rows.reduce((total, row) => total + row.missed, 0);
    return {
        key: "reception",
        title: `Transmissions by ${barPeriod}`,
        summary: missed > 0 ? `${number(heard)} heard · ${number(missed)} missed` : counted(heard, "transmission"),
        unit: "",
        decimals: 0,
        barPeriod,
        traces: [
            { label: "Heard", colour: "accent", points: sums(history, barPeriod, (row) => row.transmissions) },
            { label: "Missed", colour: "faint", points: sums(history, barPeriod, (row) => row.missed) },
        ],
    };
}

/**
 * Fields of one class and unit share a plot, as temperature and dew point do. Direction has the rose.
 * @param {History} history
 * @returns {Plot[]}
 */
export function plotsOf(history) {
    const drawn = history.fields.filter((field) => field.kind !== "direction" && field.key !== "battery_ok"
        && history.rows.some((row) => row.values[field.key]));
    /** @type {Map<string, Field[]>} */
    const groups = new Map();
    for (const field of drawn.sort((a, b) => Number(a.diagnostic) - Number(b.diagnostic))) {
        const isAlone = !field.device_class || stateWords(field) || isAmount(history, field.key);
        const name = isAlone ? field.key : `${field.device_class} ${field.unit}`;
        groups.set(name, [...groups.get(name) ?? [], field]);
    }
    const plots = [...groups.values()].map((fields) =>
        isAmount(history, fields[0].key) ? amountPlot(history, fields[0]) : linePlot(history, fields));
    return [...plots, receptionPlot(history)];
}
