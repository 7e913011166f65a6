/** One input at a time: its spectrum, its figures, and its tuning. */

import { get, tryChange } from "./api.js";
import { el, svg } from "./dom.js";
import { counted, megahertz, number, sentence, words } from "./format.js";
import { badge, card, choice, empty, facts, heading, labelled, notice, refresh, table, untilRestart } from "./parts.js";
import { drawWaterfall, SPAN_MS } from "./waterfall.js";

/** @typedef {import("./types.js").Input} Input */
/** @typedef {import("./types.js").Spectrum} Spectrum */

const SPECTRUM_REFRESH_MS = 250;
const GAINS_DB = Array.from({ length: 26 }, (_, i) => 2 * i);

/** @type {Record<string, string>} */
const REJECTIONS = {
    length: "Too short or too long",
    type: "Not a known kind of message",
    constant: "All zeros or all ones",
    check: "Checksum failed",
    range: "Impossible value",
    evidence: "Too weak to trust",
    rival: "Another protocol fitted better",
};

/** Asks for the spectrum only while it is on the screen; the gateway makes none unless asked. */
class SpectrumFeed {
    /** @type {Spectrum | undefined} */
    #spectrum;
    #isOpen = true;

    /** @param {string} input */
    constructor(input) {
        this.input = input;
        this.#poll();
    }

    close() {
        this.#isOpen = false;
    }

    /** @param {Spectrum} news */
    #take(news) {
        const old = this.#spectrum;
        const continues = old?.frequency_hz === news.frequency_hz && old.sample_rate_hz === news.sample_rate_hz
            && old.sequence <= news.sequence;
        const rows = [...continues ? old.rows : [], ...news.rows];
        const bursts = [...continues ? old.bursts : [], ...news.bursts];
        const sinceMs = (rows[rows.length - 1]?.time_ms ?? Infinity) - SPAN_MS - 1000;
        this.#spectrum = {
            ...news,
            rows: rows.filter((row) => row.time_ms > sinceMs),
            bursts: bursts.filter((burst) => burst.time_ms > sinceMs),
        };
        const canvas = document.getElementById("waterfall");
        if (this.#isOpen && canvas instanceof HTMLCanvasElement && rows.length > 0)
            drawWaterfall(canvas, this.#spectrum);
    }

    async #poll() {
        while (this.#isOpen) {
            // The frame reports a gateway that is gone.
            const news = !document.hidden && await get("spectrum", { input: this.input, after: this.#spectrum?.sequence ?? 0 }).catch(() => false);
            if (news)
                this.#take(news);
            await new Promise((resolve) => setTimeout(resolve, SPECTRUM_REFRESH_MS));
        }
    }
}

/**
 * @param {Input} input
 * @returns {HTMLElement}
 */
function spectrumCard({ name, frequency_hz }) {
    return card("Spectrum", el("p", { class: "soft small" }, `Around ${megahertz(frequency_hz ?? 0)} · last ${SPAN_MS / 1000} s`),
        el("canvas", { id: "waterfall", "data-keep": true, "data-key": name, role: "img", "aria-label": "Spectrum and waterfall" }),
        el("ul", { class: "legend" },
            el("li", {}, el("i", { class: "accent" }), "Now, above the noise"), el("li", {}, el("i", { class: "warm" }), "Peak"),
            el("li", {}, el("i", { class: "mark good" }), "Burst that was read"),
            el("li", {}, el("i", { class: "mark dashed warn" }), "Unknown burst")));
}

/**
 * @param {Input} input
 * @returns {HTMLElement}
 */
function figuresCard(input) {
    const { noise_dbfs, clipping, gain_db, sample_rate_hz } = input;
    const tone = input.healthy ? "good" : input.state === "opening" ? "warn" : "bad";
    return card("Receiver", badge(input.state === "ok" ? "Running" : words(input.state), tone), facts([
        typeof noise_dbfs === "number" && ["Noise floor", `${number(noise_dbfs, 1)} dBFS`],
        typeof clipping === "number" && ["Clipping", `${number(100 * clipping, 2)} %`],
        typeof gain_db === "number" && ["Gain in use", `${number(gain_db, 1)} dB`],
        typeof sample_rate_hz === "number" && ["Sample rate", `${number(sample_rate_hz / 1000)} kS/s`],
        input.edges > 0 && ["Edges", number(input.edges)],
        [input.samples > 0 ? "Samples dropped" : "Dropped", number(input.dropped)],
        input.bursts > 0 && ["Bursts skipped", number(input.shed_bursts)],
        input.malformed > 0 && ["Unreadable lines", number(input.malformed)],
        ["Reopened", counted(input.reopens, "time")],
    ]));
}

/**
 * @param {Input} input
 * @returns {HTMLElement}
 */
function packetsCard({ transmissions, alerts, bursts, unknown_bursts, rejections }) {
    /** @type {[string, number, string][]} */
    const rows = [["Transmissions read", transmissions + alerts, "accent"], ["Bursts not read", unknown_bursts, "warm"]];
    for (const [reason, count] of Object.entries(rejections).sort((a, b) => b[1] - a[1]))
        count > 0 && rows.push([REJECTIONS[reason] ?? words(reason), count, "faint"]);
    const most = Math.max(1, ...rows.map((row) => row[1]));
    return card("Good and bad packets", el("p", { class: "soft small" }, bursts > 0 ? `${counted(bursts, "burst")} since the start` : "Since the start"),
        table(["Outcome", "", "#Count"], rows.map(([label, count, colour]) => [label,
            svg("svg", { class: `share ${colour}`, "aria-hidden": "true" }, svg("rect", { width: `${100 * count / most}%`, height: 8, rx: 4 })),
            number(count)])));
}

/**
 * @param {Input} input one that listens for weather alerts
 * @returns {HTMLElement}
 */
function stationCard({ on_air, alerts }) {
    return card("Weather station", on_air ? badge("On the air", "good") : badge("Not heard", "bad"),
        el("p", { class: "soft" }, `${counted(alerts, "alert")} read since the start. See them under `, el("a", { href: "#/alerts" }, "Alerts"), "."));
}

/**
 * @param {Input} input
 * @returns {HTMLElement}
 */
function tuningCard({ name, frequency_hz = 0, hops_hz = [], gain = "auto", ppm = 0 }) {
    const present = { frequency: String(frequency_hz / 1e6), gain: String(gain), ppm: String(ppm) };
    const gains = [...new Set([...GAINS_DB, ...typeof gain === "number" ? [gain] : []])].sort((a, b) => a - b);
    /** @param {SubmitEvent & { target: HTMLFormElement }} event */
    function apply(event) {
        event.preventDefault();
        const entered = Object.fromEntries(new FormData(event.target));
        tryChange("tune", {
            input: name,
            // Sent only if it was changed, because it ends hopping.
            frequency_hz: entered.frequency === present.frequency ? undefined : Math.round(Number(entered.frequency) * 1e6),
            gain: Number.isNaN(Number(entered.gain)) ? entered.gain : Number(entered.gain),
            ppm: Number(entered.ppm),
        }, "Tuned, until the gateway restarts.");
    }
    return card("Tuning", untilRestart(), el("form", { class: "tuning", onsubmit: apply, "data-key": name },
        labelled("Frequency, MHz", el("input", { name: "frequency", type: "number", step: "any", required: true, value: present.frequency })),
        labelled("Gain", el("select", { name: "gain" },
            [["auto", "Automatic"], ["tuner", "Tuner's own"], ...gains.map((db) => [String(db), `${db} dB`])]
                .map(([value, label]) => el("option", { value, selected: value === present.gain, "data-key": value }, label)))),
        labelled("Correction, ppm", el("input", { name: "ppm", type: "number", step: 1, required: true, value: present.ppm })),
        el("button", { class: "primary" }, "Apply")),
    hops_hz.length > 1 && el("p", { class: "soft small" }, `Hops between ${hops_hz.map(megahertz).join(", ")}. A new frequency ends that.`));
}

/**
 * @param {Input} input
 * @returns {HTMLElement}
 */
function captureCard({ name, capture: { mode, folder, saved, error } }) {
    return card("Capture bursts", untilRestart(),
        choice("Bursts to save", [["off", "Off"], ["unknown", "Unknown ones"], ["all", "All"]], mode, (chosen) =>
            tryChange("capture", { input: name, mode: chosen }, chosen === "off" ? "Capture is off." : "Capturing, until the gateway restarts.")),
        el("p", { class: "soft small" }, saved > 0 || mode !== "off"
            ? [`${counted(saved, "file")} saved in `, el("code", {}, folder), ". "]
            : "Does a sensor show up only as unknown bursts? Save some. ",
        "Then ", el("code", {}, "radio2mqtt analyze"), " works out the protocol from the files."),
        error && el("p", { class: "bad small" }, sentence(error)));
}

/** @returns {import("./types.js").View} */
export function radioView() {
    let chosen = "";
    /** @type {SpectrumFeed | undefined} */
    let feed;
    /** @type {string | undefined} */
    let watched;
    return {
        async render({ inputs }) {
            const input = inputs.find((each) => each.name === chosen) ?? inputs[0];
            if (!input)
                return [heading("Radio", null), empty("radio", "No inputs", el("p", {}, "Add one under ", el("code", {}, "inputs"), " in the configuration."))];
            const { finding } = input;
            const hasSpectrum = input.noise_dbfs !== undefined;
            watched = hasSpectrum ? input.name : undefined;
            return [
                heading("Radio", [input.name, input.device ?? input.type].join(" · "),
                    inputs.length > 1 && choice("Input", inputs.map(({ name }) => [name, name]), input.name, (name) => {
                        chosen = name;
                        refresh();
                    })),
                finding && notice(input.healthy ? "warn" : "bad", el("p", {}, finding.problem), finding.cure && el("p", { class: "small" }, finding.cure)),
                hasSpectrum && spectrumCard(input),
                el("div", { class: "columns", "data-key": "cards" }, figuresCard(input),
                    input.on_air === undefined ? packetsCard(input) : stationCard(input),
                    input.can_tune && tuningCard(input), (hasSpectrum || input.edges > 0) && captureCard(input)),
            ];
        },
        paint() {
            if (feed?.input === watched)
                return;
            feed?.close();
            feed = watched === undefined ? undefined : new SpectrumFeed(watched);
        },
        close: () => feed?.close(),
    };
}
