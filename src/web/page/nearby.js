/** What is heard but not adopted, and what is ignored. */

import { get, tryChange } from "./api.js";
import { el } from "./dom.js";
import { counted, duration, sentence } from "./format.js";
import { address, badge, button, card, empty, heading, mainFields, readings, vitals } from "./parts.js";
import { adopt, ignore, replace, unignore } from "./requests.js";
import { ignoreYaml, sensorYaml } from "./yaml.js";

/** @typedef {import("./types.js").Candidate} Candidate */
/** @typedef {import("./types.js").IgnoreRule} IgnoreRule */
/** @typedef {import("./types.js").Sensor} Sensor */
/** @typedef {import("./types.js").GatewayStatus} Status */

/** Beside a road there can be hundreds of tyres. Those heard most often are the likeliest to be wanted. */
const MOST_SHOWN = 60;

/**
 * @param {Candidate} candidate
 * @param {Sensor[]} sensors
 * @param {string} now
 * @returns {HTMLElement}
 */
function candidateCard(candidate, sensors, now) {
    const likely = sensors.filter((sensor) => candidate.may_replace.includes(sensor.key));
    const alike = sensors.filter((sensor) => sensor.model === candidate.model && !likely.includes(sensor));
    const replaceable = [...likely, ...alike];
    return el("section", { class: "card tile candidate", "data-key": candidate.key },
        el("div", { class: "title" },
            el("div", {}, el("h2", {}, candidate.model), el("p", { class: "soft small" }, address(candidate))),
            badge(`Heard ${candidate.transmissions === 1 ? "once" : counted(candidate.transmissions, "time")}`)),
        readings(candidate, mainFields(candidate)),
        el("p", { class: `small ${likely.length > 0 ? "warn" : "soft"}` }, sentence(candidate.reason)),
        vitals(candidate, now),
        el("div", { class: "row" },
            button("Adopt", () => adopt(candidate, sensors), likely.length > 0 ? "" : "primary"),
            replaceable.length > 0 && button("Replaces…", () => replace(candidate, replaceable), likely.length > 0 ? "primary" : ""),
            button("Ignore", () => ignore(candidate), "quiet")),
        el("details", {}, el("summary", {}, "As YAML"),
            el("pre", {}, `# To adopt it\n${sensorYaml(candidate.key, candidate)}\n\n# To ignore it\n${ignoreYaml(candidate)}`)));
}

/**
 * @param {IgnoreRule[]} rules
 * @returns {HTMLElement | false}
 */
function ignoredCard(rules) {
    return rules.length > 0 && card("Ignored", null, el("ul", { class: "entries" }, rules.map((rule) =>
        el("li", { class: "row apart" },
            el("p", {}, rule.model || "Any model", " ", el("span", { class: "soft small" }, address(rule))),
            rule.configured ? badge("In the configuration") : button("Stop ignoring", () => unignore(rule))))));
}

/**
 * @param {Status["sensors"]} registry
 * @returns {HTMLElement}
 */
function permitJoinButton({ permit_join, permit_join_s }) {
    return button(permit_join ? `Stop permit join (${duration(permit_join_s)} left)` : "Permit join",
        () => tryChange("request/permit_join", { enabled: !permit_join }, permit_join
            ? "Permit join has ended."
            : "New devices may now join. Press the button on yours."),
        permit_join ? "primary" : "");
}

/** @returns {import("./types.js").View<Status>} */
export function nearbyView() {
    /**
     * A card keeps its place while the view is open, so that none moves from under a finger.
     * @type {string[]}
     */
    let order = [];
    return {
        async render(status) {
            /** @type {[{ candidates: Candidate[], ignored: IgnoreRule[] }, { sensors: Sensor[] }]} */
            const [{ candidates, ignored }, { sensors }] = await Promise.all([get("candidates"), get("sensors")]);
            const byKey = new Map(candidates.map((candidate) => [candidate.key, candidate]));
            candidates.sort((a, b) => b.may_replace.length - a.may_replace.length || b.transmissions - a.transmissions);
            order = [...new Set([...order.filter((key) => byKey.has(key)), ...candidates.map(({ key }) => key)])];
            const shown = order.slice(0, MOST_SHOWN).flatMap((key) => byKey.get(key) ?? []);
            return [
                heading("Nearby", "Heard, but not in Home Assistant.", permitJoinButton(status.sensors)),
                shown.length > 0
                    ? el("div", { class: "tiles wide", "data-key": "tiles" }, shown.map((each) => candidateCard(each, sensors, status.time)))
                    : empty("nearby", "Nothing new is in range",
                        el("p", {}, "A device shows up here with its first transmission. Press its button, or take its batteries out and in again."),
                        el("a", { class: "button", href: "#/radio" }, "Watch the radio")),
                order.length > MOST_SHOWN && el("p", { class: "soft" }, `And ${order.length - MOST_SHOWN} more, heard less often.`),
                ignoredCard(ignored),
            ];
        },
    };
}
