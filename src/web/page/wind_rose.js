/** How often the wind came from each direction, and how strongly. */

import { el, svg } from "./dom.js";
import { COMPASS, compassPoint, number } from "./format.js";
import { card } from "./parts.js";
import { scaleOf } from "./units.js";

/** @typedef {import("./types.js").History} History */

/** A vane points nowhere in particular below this. */
const CALM_M_S = 0.3;

/**
 * Where each band of speed ends, in the reader's unit.
 * @type {Record<string, number[]>}
 */
const BAND_ENDS = { "m/s": [2, 4, 7, Infinity], "mph": [5, 10, 15, Infinity] };

const HUB = 9;
const RADIUS = 92;

/**
 * @param {number} point an index into COMPASS, or between two
 * @param {number} radius
 * @returns {[string, string]}
 */
function place(point, radius) {
    const angle = point / COMPASS.length * 2 * Math.PI;
    return [(radius * Math.sin(angle)).toFixed(1), (-radius * Math.cos(angle)).toFixed(1)];
}

/**
 * @param {number} point
 * @param {number} inner
 * @param {number} outer
 * @returns {string}
 */
function wedge(point, inner, outer) {
    const [left, right] = [point - 0.44, point + 0.44];
    return `M${place(left, inner)}L${place(left, outer)}A${outer} ${outer} 0 0 1 ${place(right, outer)}`
        + `L${place(right, inner)}A${inner} ${inner} 0 0 0 ${place(left, inner)}z`;
}

/**
 * @param {number[]} amounts
 * @returns {number}
 */
function sum(amounts) {
    return amounts.reduce((a, b) => a + b, 0);
}

/**
 * @param {number[][]} counts by direction, then by band
 * @param {number} total
 * @param {string} description
 * @returns {SVGElement}
 */
function rose(counts, total, description) {
    const most = Math.max(1, ...counts.map(sum));
    /** @param {number} count */
    const radius = (count) => HUB + count / most * (RADIUS - HUB);
    return svg("svg", { class: "rose", viewBox: "-112 -112 224 224", role: "img", "aria-label": description },
        ...[1, 2, 3].map((ring) => svg("circle", { r: radius(most * ring / 3) })),
        ...[0, 4, 8, 12].map((point) => {
            const [x, y] = place(point, RADIUS + 11);
            return svg("text", { x, y }, COMPASS[point]);
        }),
        ...counts.flatMap((bands, point) => bands.flatMap((count, band) => count === 0 ? [] : svg("path",
            { class: `band${band}`, d: wedge(point, radius(sum(bands.slice(0, band))), radius(sum(bands.slice(0, band + 1)))) },
            svg("title", {}, `${COMPASS[point]}: ${number(100 * sum(bands) / total)} % of the time`)))));
}

/**
 * @param {History} history
 * @returns {HTMLElement | false} nothing for a sensor without a vane
 */
export function windRose({ fields, rows }) {
    const speedField = fields.find((field) => field.key === "wind_avg_m_s");
    const scale = speedField && scaleOf(speedField);
    const ends = scale ? BAND_ENDS[scale.unit] : [Infinity];
    const counts = COMPASS.map(() => ends.map(() => 0));
    let total = 0;
    for (const { values } of rows) {
        const degrees = values.wind_dir_deg?.mean;
        const speed = values.wind_avg_m_s?.mean ?? CALM_M_S;
        total += Number(degrees !== undefined || speed < CALM_M_S);
        if (degrees !== undefined && speed >= CALM_M_S)
            counts[compassPoint(degrees)][ends.findIndex((end) => (scale?.convert(speed) ?? 0) < end)]++;
    }
    if (!rows.some((row) => row.values.wind_dir_deg))
        return false;

    const totals = counts.map(sum);
    const calm = `${number(100 * (1 - sum(totals) / total))} % calm`;
    const summary = sum(totals) === 0 ? "Calm throughout" : `Mostly from ${COMPASS[totals.indexOf(Math.max(...totals))]} · ${calm}`;
    return card("Wind rose", el("p", { class: "soft small" }, summary),
        el("div", { class: "rose-frame" }, rose(counts, total, summary),
            scale && el("ul", { class: "legend" }, ends.map((end, band) => el("li", {}, el("i", { class: `band${band}` }),
                `${end === Infinity ? `over ${ends[band - 1]}` : `${ends[band - 1] ?? 0} to ${end}`} ${scale.unit}`)))));
}
