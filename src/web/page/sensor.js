/** One sensor: its readings, its history, and what the gateway decided about it. */

import { get, url } from "./api.js";
import { drawPlot } from "./canvas_plot.js";
import { el, themeColour } from "./dom.js";
import { duration, moment, number, sentence, words } from "./format.js";
import { icon } from "./icons.js";
import { address, badge, button, card, choice, empty, facts, heading, mainFields, notice, readings, refresh, table, vitals } from "./parts.js";
import { plotsOf } from "./plots.js";
import { forget, rename, replace } from "./requests.js";
import { HISTORY_LIFE_MS } from "./series.js";
import { displayText } from "./units.js";
import { windRose } from "./wind_rose.js";
import { sensorYaml } from "./yaml.js";

/** @typedef {import("./plots.js").Plot} Plot */
/** @typedef {import("./types.js").Candidate} Candidate */
/** @typedef {import("./types.js").Decision} Decision */
/** @typedef {import("./types.js").History} History */
/** @typedef {import("./types.js").Sensor} Sensor */

/** @type {[History["range"], string][]} */
const RANGES = [["day", "Day"], ["week", "Week"], ["month", "Month"], ["year", "Year"]];

const FEW_STEPS = 3;
const FIRST_DECISIONS = 5;

/**
 * @param {Plot} plot
 * @returns {HTMLElement}
 */
function plotCard({ key, title, summary, traces, unit }) {
    return card(title, el("p", { class: "soft small" }, summary),
        el("div", { class: "plot", "data-keep": true, "data-key": key },
            el("canvas", { id: `plot-${key}`, role: "img", "aria-label": `Plot of ${title}` })),
        el("ul", { class: "legend" }, traces.map(({ label, colour }) =>
            el("li", {}, el("i", { class: colour }), unit ? `${label}, ${unit}` : label))));
}

/**
 * @param {Sensor} sensor
 * @returns {Promise<HTMLElement | false>}
 */
async function successorNotice(sensor) {
    if (sensor.successors.length === 0)
        return false;
    /** @type {{ candidates: Candidate[] }} */
    const { candidates } = await get("candidates");
    return notice("warn",
        el("p", {}, "This sensor has gone quiet, and may have taken a new id with new batteries. Is one of these it?"),
        candidates.filter((candidate) => sensor.successors.includes(candidate.key)).map((candidate) =>
            el("div", { class: "row offer" }, button(`It is ${address(candidate)}`, () => replace(candidate, [sensor])),
                mainFields(candidate).map((field) => displayText(field, candidate.state?.[field.key])).join(" · "))));
}

/**
 * @param {Sensor} sensor
 * @param {Decision[]} decisions
 * @returns {HTMLElement}
 */
function decisionsCard({ fields }, decisions) {
    /** @param {Decision} decision */
    function subject({ decision, field: key, value }) {
        const field = fields.find((each) => each.key === key);
        return [badge(words(decision), key ? "warn" : ""), key && ` ${field?.label ?? key} `,
            value !== undefined && el("b", {}, field ? displayText(field, value) : value)];
    }
    /** @param {Decision[]} some */
    function list(some) {
        return el("ol", { class: "entries" }, some.map((decision) => el("li", {},
            el("div", { class: "row apart" }, el("p", {}, subject(decision)), el("span", { class: "soft small" }, moment(decision.time))),
            el("p", { class: "soft small" }, sentence(decision.reason.replace(/^(is|shows|confirms) /, "it $1 "))))));
    }
    const earlier = decisions.slice(FIRST_DECISIONS);
    return card("Held back, and other decisions", null, decisions.length === 0
        ? el("p", { class: "soft" }, "Nothing was held back. A value that jumps faster than "
            + "it could waits for later transmissions to confirm it, and is listed here.")
        : list(decisions.slice(0, FIRST_DECISIONS)),
    earlier.length > 0 && el("details", {}, el("summary", {}, `${earlier.length} earlier`), list(earlier)));
}

/**
 * @param {Sensor} sensor
 * @returns {HTMLElement}
 */
function detailsCard(sensor) {
    const receivers = Object.entries(sensor.receivers ?? {});
    return card("Reception and identity", null,
        facts([
            ["Sends every", sensor.period_s ? duration(sensor.period_s) : "–"],
            ["Received", typeof sensor.reception_pct === "number" ? `${number(sensor.reception_pct)} %` : "–"],
            ["Key in topics", sensor.key],
        ]),
        receivers.length > 0 && table(["Heard by", "#Signal"],
            receivers.map(([name, snrDb]) => [name, snrDb === null ? "–" : `${number(snrDb)} dB`])),
        el("details", {}, el("summary", {}, "As YAML"), el("pre", {}, sensorYaml(sensor.key, sensor, sensor))));
}

/**
 * @param {string} key
 * @returns {import("./types.js").View}
 */
export function sensorView(key) {
    /** @type {History["range"]} */
    let range = "day";
    /** @type {{ history: History, plots: Plot[], askedMs: number, lastSeen: string | null } | undefined} */
    let loaded;
    /** @type {{ charts: Chart[], history?: History, ink?: string }} */
    let painted = { charts: [] };

    /** @param {Sensor} sensor */
    async function historyCards({ last_seen }) {
        const isFirstNews = loaded?.history.rows.length === 0 && loaded.lastSeen !== last_seen;
        if (loaded?.history.range !== range || Date.now() - loaded.askedMs > HISTORY_LIFE_MS || isFirstNews) {
            const history = await get("history", { key, range });
            loaded = { history, plots: history.rows.length > 0 ? plotsOf(history) : [], askedMs: Date.now(), lastSeen: last_seen };
        }
        if (loaded.plots.length === 0) {
            return empty("radio", `Nothing was heard in the last ${range}`,
                el("p", {}, last_seen ? "Choose a longer span, or check the sensor's batteries." : "The plots begin with its first transmission. "
                    + "If none comes, its id may have changed: look for it under Nearby."));
        }
        const [first, ...rest] = loaded.plots.map(plotCard);
        const { rows, step_s, to_ms } = loaded.history;
        return [
            to_ms - rows[0].time_ms < FEW_STEPS * step_s * 1000
                && el("p", { class: "soft" }, `There is little to plot yet. A point is added every ${duration(step_s)}.`),
            el("div", { class: "plots", "data-key": "plots" }, first, windRose(loaded.history), rest),
        ];
    }

    return {
        async render(status) {
            /** @type {[{ sensors: Sensor[] }, { decisions: Decision[] }]} */
            const [{ sensors }, { decisions }] = await Promise.all([get("sensors"), get("decisions", { key })]);
            const sensor = sensors.find((each) => each.key === key);
            const back = el("a", { class: "back", href: "#/" }, icon("back"), "Overview");
            if (!sensor)
                return [back, empty("nearby", "There is no such sensor", el("p", {}, "It may have been forgotten. If it still sends, it is under Nearby."))];
            return [
                back,
                heading(sensor.name, [sensor.area, sensor.model, address(sensor)].filter(Boolean).join(" · "),
                    button("Rename", () => rename(sensor)), button("Forget", () => forget(sensor), "danger")),
                await successorNotice(sensor),
                el("section", { class: `card stack now ${sensor.available ? "" : "silent"}`, "data-key": "now" },
                    readings(sensor, mainFields(sensor)),
                    el("div", { class: "row apart" }, vitals(sensor, status.time),
                        sensor.last_seen !== null && !sensor.available && badge("Silent", "bad"))),
                el("div", { class: "row apart", "data-key": "range" },
                    choice("Span of the plots", RANGES, range, (chosen) => {
                        range = chosen;
                        refresh();
                    }),
                    el("a", { class: "button", href: url("history.csv", { key, range }), download: true, "aria-label": "Export as CSV" },
                        icon("download"), "CSV")),
                await historyCards(sensor),
                el("div", { class: "columns", "data-key": "details" }, decisionsCard(sensor, decisions), detailsCard(sensor)),
            ];
        },
        paint() {
            const ink = themeColour("text");
            if (!loaded || (painted.history === loaded.history && painted.ink === ink))
                return;
            const { history, plots } = loaded;
            painted.charts.forEach((chart) => chart.destroy());
            painted = { history, ink, charts: plots.flatMap((plot) => {
                const canvas = document.getElementById(`plot-${plot.key}`);
                return canvas instanceof HTMLCanvasElement ? [drawPlot(canvas, plot, history)] : [];
            }) };
        },
        close: () => painted.charts.forEach((chart) => chart.destroy()),
    };
}
