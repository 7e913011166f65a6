/** Adopting, ignoring, replacing, renaming and forgetting, each with the question that it needs. */

import { change, tryChange } from "./api.js";
import { ask } from "./dialog.js";
import { el } from "./dom.js";
import { address, labelled } from "./parts.js";
import { sensorYaml } from "./yaml.js";

/** @typedef {import("./types.js").Candidate} Candidate */
/** @typedef {import("./types.js").Identity} Identity */
/** @typedef {import("./types.js").Sensor} Sensor */

const MOST_NAME_CHARACTERS = 60;

/**
 * @param {{ name?: string, area?: string | null }} present
 * @returns {{ name: HTMLInputElement, area: HTMLInputElement, fields: HTMLElement[] }}
 */
function namingFields(present) {
    const shared = { maxlength: MOST_NAME_CHARACTERS, autocomplete: "off" };
    const name = el("input", { ...shared, name: "name", value: present.name, placeholder: "Porch", required: present.name !== undefined });
    const area = el("input", { ...shared, name: "area", value: present.area, placeholder: "Garden" });
    return { name, area, fields: [labelled("Name", name), labelled("Area in Home Assistant (optional)", area)] };
}

/**
 * @param {HTMLElement} yaml
 * @returns {HTMLElement}
 */
function sameInYaml(yaml) {
    return el("div", { class: "field" }, el("span", {}, "The same in the configuration"), yaml);
}

/**
 * @param {Candidate} candidate
 * @param {Sensor[]} sensors whose keys are taken
 */
export function adopt(candidate, sensors) {
    const { name, area, fields } = namingFields({});
    const yaml = el("pre");
    /** A key that reads well in topics, where the name gives one. */
    function keyFromName() {
        const key = name.value.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g)?.join("_");
        return key && !sensors.some((sensor) => sensor.key.toLowerCase() === key) ? key : candidate.key;
    }
    const naming = () => ({ name: name.value.trim() || undefined, area: area.value.trim() || undefined });
    const showYaml = () => yaml.replaceChildren(sensorYaml(keyFromName(), candidate, naming()));
    name.oninput = area.oninput = showYaml;
    showYaml();
    ask({
        title: `Adopt ${candidate.model}`,
        body: [...fields, sameInYaml(yaml)],
        action: "Adopt",
        submit: () => change("request/adopt", { key: candidate.key, new_key: keyFromName(), ...naming() },
            `${naming().name ?? candidate.model} is adopted.`),
    });
}

/**
 * @param {Candidate} candidate
 * @param {Sensor[]} sensors those that it may replace, the likeliest first
 */
export function replace(candidate, sensors) {
    const select = el("select", { name: "key" }, sensors.map((sensor) =>
        el("option", { value: sensor.key }, `${sensor.name} (${address(sensor) || sensor.model})`)));
    const yaml = el("pre");
    const chosen = () => sensors[select.selectedIndex];
    const showYaml = () => yaml.replaceChildren(sensorYaml(chosen().key, candidate, chosen()));
    select.onchange = showYaml;
    showYaml();
    ask({
        title: "Replace a sensor",
        body: [
            labelled(`${candidate.model}, ${address(candidate)}, takes over from`, select),
            el("p", { class: "soft small" }, "The name, the history and the entities in Home Assistant carry on."),
            sameInYaml(yaml),
        ],
        action: "Replace",
        submit: () => change("request/replace", { key: chosen().key, with: candidate.key }, `${chosen().name} carries on.`),
    });
}

/** @param {Candidate} candidate */
export function ignore({ key, model }) {
    tryChange("request/ignore", { key }, `${model} is ignored. Undo that at the foot of this page.`);
}

/** @param {Identity} rule */
export function unignore({ model, channel, id }) {
    tryChange("request/unignore", { model, channel, id }, "It will show up again when it next sends.");
}

/** @param {Sensor} sensor */
export function rename(sensor) {
    ask({
        title: "Rename",
        body: [...namingFields(sensor).fields, el("p", { class: "soft small" }, "Its topics and entity ids stay as they are.")],
        action: "Rename",
        submit: ({ name, area }) => change("request/rename", { key: sensor.key, name: name.trim(), area: area.trim() }, "Renamed."),
    });
}

/** @param {Sensor} sensor */
export async function forget({ key, name, configured }) {
    const isGone = await ask({
        title: `Forget ${name}?`,
        body: el("p", {}, configured
            ? "Its history and totals are deleted. The configuration lists it, so it starts afresh when it is next heard."
            : "Its history and totals are deleted, and it leaves Home Assistant. If it still sends, it is heard as a new device."),
        action: "Forget",
        submit: () => change("request/forget", { key }, `${name} is forgotten.`),
    });
    if (isGone)
        location.hash = "#/";
}
