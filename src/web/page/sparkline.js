/** The last day of a sensor's leading reading, small enough for its tile. */

import { get } from "./api.js";
import { svg } from "./dom.js";
import { refresh } from "./parts.js";
import { amountField, colourOf, HISTORY_LIFE_MS, linePoints, sums } from "./series.js";
import { stateWords } from "./units.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").History} History */

const WIDTH = 120;
const HEIGHT = 44;

/** With more sensors than this, the rest go without, which spares a small computer. */
const MOST_SPARKLINES = 48;

/** So that a reading which hardly moves does not look wild. In units of its last digit. */
const LEAST_SPAN_DIGITS = 20;

/**
 * @param {History} history
 * @param {Field} field
 * @returns {SVGElement[]}
 */
function strokes(history, field) {
    /** @param {number} timeMs */
    const x = (timeMs) => ((timeMs - history.from_ms) / (history.to_ms - history.from_ms) * WIDTH).toFixed(1);
    const leastSpan = LEAST_SPAN_DIGITS / 10 ** field.decimals;
    const total = field.key === "rain_today_mm" && amountField(history);
    if (total) {
        const bars = sums(history, "hour", (row) => row.values[total.key]?.sum);
        const most = Math.max(leastSpan, ...bars.map((bar) => bar.y));
        const d = bars.map((bar) => `M${x(bar.x)} ${HEIGHT}v-${(1 + bar.y / most * (HEIGHT - 2)).toFixed(1)}`).join("");
        return [svg("path", { class: "bars", d })];
    }
    const points = linePoints(history, field.key, "mean").filter((point) => !Number.isNaN(point.y));
    if (points.length < 2)
        return [];
    const low = Math.min(...points.map((point) => point.y));
    const high = Math.max(...points.map((point) => point.y));
    const span = Math.max(high - low, leastSpan);
    const line = points.map((point) =>
        `${x(point.x)} ${(HEIGHT / 2 - 2 - (point.y - (low + high) / 2) / span * (HEIGHT - 10)).toFixed(1)}`).join("L");
    return [svg("path", { class: "area", d: `M${line}V${HEIGHT}H${x(points[0].x)}z` }), svg("path", { d: `M${line}` })];
}

/** Fetches histories one at a time, behind the view, and has it drawn again when they are in. */
export class Sparklines {
    /** @type {Map<string, { askedMs: number, history?: History }>} */
    #known = new Map();
    /** @type {string[]} */
    #wanted = [];

    /**
     * @param {string} key
     * @param {Field} field
     * @returns {SVGElement | false}
     */
    of(key, field) {
        const known = this.#known.get(key);
        if (stateWords(field) || (!known && this.#known.size >= MOST_SPARKLINES))
            return false;
        if (!known || Date.now() - known.askedMs > HISTORY_LIFE_MS) {
            this.#known.set(key, { ...known, askedMs: Date.now() });
            if (this.#wanted.push(key) === 1)
                this.#fetchWanted();
        }
        return known?.history !== undefined && svg("svg",
            { class: `sparkline ${colourOf(field)}`, viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" },
            ...strokes(known.history, field));
    }

    stop() {
        this.#wanted.length = 0;
    }

    async #fetchWanted() {
        while (this.#wanted.length > 0) {
            const key = this.#wanted[0];
            // The tile is complete without its line, and the frame reports a gateway that is gone.
            const history = await get("history", { key, range: "day" }).catch(() => undefined);
            this.#known.set(key, { askedMs: Date.now(), history });
            this.#wanted.shift();
        }
        refresh();
    }
}
