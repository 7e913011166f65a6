/** The configuration that would do what a click does. */

/** @typedef {import("./types.js").Identity} Identity */

/**
 * @param {string} text
 * @returns {string}
 */
function scalar(text) {
    const isPlain = /^\w([\w. -]*\w)?$/.test(text) && !/^(null|true|false|yes|no|on|off)$/i.test(text);
    // A JSON string is a YAML one. In the configuration, a dollar begins a variable unless doubled.
    return isPlain ? text : JSON.stringify(text).replace(/\$/g, "$$$$");
}

/**
 * @param {Record<string, string | null | undefined>} entries
 * @returns {string[]}
 */
function lines(entries) {
    return Object.entries(entries).flatMap(([name, value]) => value ? [`${name}: ${scalar(value)}`] : []);
}

/**
 * @param {string} key
 * @param {Identity} identity
 * @param {{ name?: string | null, area?: string | null }} naming
 * @returns {string}
 */
export function sensorYaml(key, { model, channel, id }, { name, area } = {}) {
    return [`sensors:\n  ${scalar(key)}:`, ...lines({ model, channel, id, name, area })].join("\n    ");
}

/**
 * @param {Identity} identity
 * @returns {string}
 */
export function ignoreYaml({ model, channel, id }) {
    return `ignore:\n  - {${lines({ model, channel, id }).join(", ")}}`;
}
