/** From the rows of a history to points that can be drawn. Values stay metric here. */

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").History} History */
/** @typedef {{ x: number, y: number }} Point */
/** @typedef {"hour" | "day" | "month"} Period */

/** The finest step of history is ten minutes, so asking more often than this shows nothing new. */
export const HISTORY_LIFE_MS = 5 * 60000;

/** A line is broken where this many steps in a row are missing. */
const GAP_STEPS = 6;

/**
 * @param {Field} field
 * @returns {string} the name of a colour in theme.css
 */
export function colourOf({ device_class }) {
    if (device_class === "temperature")
        return "warm";
    if (/humidity|moisture|precipitation/.test(device_class ?? ""))
        return "cool";
    return /pressure/.test(device_class ?? "") ? "violet" : "accent";
}

/**
 * @param {History} history
 * @param {string} key
 * @returns {boolean} whether the rows hold how much was added in each step, as for rain
 */
export function isAmount(history, key) {
    return history.rows.some((row) => row.values[key]?.sum !== undefined);
}

/**
 * @param {History} history
 * @returns {Field | undefined}
 */
export function amountField(history) {
    return history.fields.find((field) => isAmount(history, field.key));
}

/**
 * @param {History} history
 * @param {string} key
 * @param {"mean" | "min" | "max"} part
 * @returns {Point[]} each in the middle of its step; NaN marks a gap
 */
export function linePoints({ rows, step_s, to_ms }, key, part) {
    const stepMs = step_s * 1000;
    /** @type {Point[]} */
    const points = [];
    for (const row of rows) {
        const y = row.values[key]?.[part];
        if (typeof y !== "number")
            continue;
        const x = Math.min(row.time_ms + stepMs / 2, to_ms);
        if (points.length > 0 && x - points[points.length - 1].x > GAP_STEPS * stepMs)
            points.push({ x: x - stepMs, y: NaN });
        points.push({ x, y });
    }
    return points;
}

/**
 * A door may open and close within one step, and which came last is not kept. So each state that
 * was reported gets a point, and no line joins them.
 * @param {History} history
 * @param {string} key
 * @returns {Point[]}
 */
export function statePoints(history, key) {
    return [...linePoints(history, key, "min").filter(({ y }) => y === 0),
        ...linePoints(history, key, "max").filter(({ y }) => y === 1)].sort((a, b) => a.x - b.x);
}

/**
 * The calendar, and not a fixed length, gives the edges, so a change of clocks shifts nothing.
 * @param {Period} period
 * @param {number} fromMs
 * @param {number} toMs
 * @returns {number[]} the start of each period that touches the span, and the end of the last
 */
export function periodEdges(period, fromMs, toMs) {
    const edge = new Date(fromMs);
    edge.setMinutes(0, 0, 0);
    if (period !== "hour")
        edge.setHours(0);
    if (period === "month")
        edge.setDate(1);
    const edges = [edge.getTime()];
    while (edge.getTime() <= toMs) {
        if (period === "hour")
            edge.setTime(edge.getTime() + 3600000);
        else if (period === "day")
            edge.setDate(edge.getDate() + 1);
        else
            edge.setMonth(edge.getMonth() + 1);
        edges.push(edge.getTime());
    }
    return edges;
}

/**
 * @param {History} history
 * @param {Period} period
 * @param {(row: History["rows"][0]) => number | undefined} amountOf
 * @returns {Point[]} a point in the middle of every period
 */
export function sums({ rows, step_s, from_ms, to_ms }, period, amountOf) {
    const edges = periodEdges(period, from_ms, to_ms);
    const points = edges.slice(1).map((end, i) => ({ x: (edges[i] + end) / 2, y: 0 }));
    let place = 0;
    for (const row of rows) {
        // By its middle, a day of the gateway's falls on the right date in another time zone too.
        while (place < points.length - 1 && row.time_ms + step_s * 500 >= edges[place + 1])
            place++;
        points[place].y += amountOf(row) ?? 0;
    }
    return points;
}
