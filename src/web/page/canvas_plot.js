/** Draws a plot with Chart.js. Its time axis needs a date library, so this one is plain numbers. */

import { themeColour } from "./dom.js";
import { moment, number } from "./format.js";
import { periodEdges } from "./series.js";

/** @typedef {import("./plots.js").Plot} Plot */
/** @typedef {import("./types.js").History} History */

/** @type {Record<History["range"], { period: import("./series.js").Period, label: Intl.DateTimeFormatOptions }>} */
const TICKS = {
    day: { period: "hour", label: { hour: "numeric" } },
    week: { period: "day", label: { weekday: "short" } },
    month: { period: "day", label: { day: "numeric", month: "short" } },
    year: { period: "month", label: { month: "short" } },
};

/** @type {Record<import("./series.js").Period, Intl.DateTimeFormatOptions>} */
const PERIOD_NAMES = {
    hour: { weekday: "short", hour: "numeric" },
    day: { weekday: "short", day: "numeric", month: "short" },
    month: { month: "long", year: "numeric" },
};

const LABEL_PX = 56;
const SHORT_LABEL_PX = 33;
const VALUE_AXIS_PX = 40;

/**
 * @param {Plot} plot
 * @returns {object[]}
 */
function datasets({ traces, barPeriod, states }) {
    return traces.flatMap(/** @returns {object[]} */ ({ label, colour, points, band }, i) => {
        const ink = themeColour(colour);
        if (barPeriod)
            return [{ label, data: points, backgroundColor: ink, borderRadius: 3, barPercentage: 0.9 }];
        if (states)
            return [{ label, data: points, backgroundColor: ink, showLine: false, pointRadius: 3.5, clip: false }];
        const line = {
            label, data: points, borderColor: ink, backgroundColor: ink, borderWidth: i === 0 ? 2 : 1.25,
            borderJoinStyle: "round", pointHoverRadius: 4,
            // A point with no neighbour has no line to show it.
            pointRadius: points.map((_, at) => [points[at - 1], points[at + 1]].every((p) => !p || Number.isNaN(p.y)) ? 2.5 : 0),
        };
        const edge = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, backgroundColor: `${ink}2c` };
        return band ? [line, { ...edge, label: "Low", data: band[0] }, { ...edge, label: "High", data: band[1], fill: "-1" }] : [line];
    });
}

/**
 * @param {Plot} plot
 * @param {History} history
 * @returns {object}
 */
function timeAxis({ barPeriod }, { range, from_ms, to_ms }) {
    const { period, label } = TICKS[range];
    const edges = periodEdges(period, from_ms, to_ms);
    const [min, max] = barPeriod ? [edges[0], edges[edges.length - 1]] : [from_ms, to_ms];
    // A day's or month's name stands under its middle; an hour's at its start.
    const places = period === "hour" ? edges : edges.slice(1).map((end, i) => (edges[i] + end) / 2);
    const labelPx = range === "week" || range === "year" ? SHORT_LABEL_PX : LABEL_PX;
    return {
        type: "linear", min, max, offset: false, stacked: Boolean(barPeriod),
        grid: { display: false, offset: false, drawBorder: false },
        border: { display: false },
        /** @param {{ ticks: object[], chart: { width: number } }} axis */
        afterBuildTicks(axis) {
            const every = [1, 2, 3, 4, 6].find((n) => places.length / n * labelPx < axis.chart.width - VALUE_AXIS_PX) ?? 8;
            axis.ticks = places
                .filter((value, i) => value >= min && value <= max && (period === "hour" ? new Date(value).getHours() : i) % every === 0)
                .map((value) => ({ value }));
        },
        ticks: {
            color: themeColour("soft"), maxRotation: 0, autoSkip: false,
            callback: (/** @type {number} */ value) => new Date(value).toLocaleString(undefined, label),
        },
    };
}

/**
 * @param {Plot} plot
 * @returns {object}
 */
function valueAxis({ barPeriod, startsAtZero, states, decimals }) {
    return {
        stacked: Boolean(barPeriod),
        beginAtZero: Boolean(barPeriod || startsAtZero || states),
        suggestedMax: states ? 1 : barPeriod && 10 ** (1 - decimals),
        grid: { color: themeColour("line"), drawBorder: false, drawTicks: false },
        border: { display: false },
        ticks: {
            color: themeColour("soft"), padding: 8, maxTicksLimit: 6, precision: decimals,
            ...states && { stepSize: 1, callback: (/** @type {number} */ value) => states[value] },
        },
    };
}

/**
 * @param {Plot} plot
 * @param {History} history
 * @returns {object}
 */
function tooltip({ barPeriod, states, unit, decimals }, { step_s }) {
    /** @typedef {{ parsed: { x: number, y: number }, dataset: { label: string } }} Item */
    const period = barPeriod ?? (step_s >= 86400 && "day");
    return {
        displayColors: false,
        callbacks: {
            title: (/** @type {Item[]} */ [{ parsed }]) =>
                period ? new Date(parsed.x).toLocaleString(undefined, PERIOD_NAMES[period]) : moment(parsed.x),
            label: (/** @type {Item} */ { parsed, dataset }) =>
                `${dataset.label}: ${states ? states[parsed.y] : `${number(parsed.y, decimals)} ${unit}`}`,
        },
    };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Plot} plot
 * @param {History} history
 * @returns {Chart}
 */
export function drawPlot(canvas, plot, history) {
    Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
    return new Chart(canvas, {
        type: plot.barPeriod ? "bar" : "line",
        data: { datasets: datasets(plot) },
        options: {
            animation: false,
            maintainAspectRatio: false,
            interaction: { mode: "nearest", axis: "x", intersect: false },
            scales: { x: timeAxis(plot, history), y: valueAxis(plot) },
            plugins: { legend: { display: false }, tooltip: tooltip(plot, history) },
        },
    });
}
