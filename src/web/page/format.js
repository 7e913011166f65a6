/** Numbers and times as people read them. */

const MINUTE_S = 60;
const HOUR_S = 3600;
const DAY_S = 86400;

/**
 * @param {number} value
 * @param {number} decimals
 * @returns {string}
 */
export function number(value, decimals = 0) {
    // Adding zero turns a rounded -0 into 0.
    const rounded = Number(value.toFixed(decimals)) + 0;
    return rounded.toLocaleString(undefined, { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
        .replace("-", "−");
}

/**
 * @param {number} amount
 * @param {string} noun
 * @returns {string} such as "3 sensors"
 */
export function counted(amount, noun) {
    return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

/**
 * @param {number} seconds
 * @returns {string}
 */
export function duration(seconds) {
    if (seconds < 100)
        return `${Math.max(0, Math.round(seconds))} s`;
    if (seconds < 100 * MINUTE_S)
        return `${Math.round(seconds / MINUTE_S)} min`;
    if (seconds < 2 * DAY_S)
        return `${Math.round(seconds / HOUR_S)} h`;
    return `${Math.round(seconds / DAY_S)} days`;
}

/**
 * Ages go by the gateway's clock, which need not agree with the browser's.
 * @param {string} time
 * @param {string} now
 * @returns {string}
 */
export function age(time, now) {
    const seconds = (Date.parse(now) - Date.parse(time)) / 1000;
    return seconds < 3 ? "just now" : `${duration(seconds)} ago`;
}

/**
 * @param {string | number} time
 * @returns {string}
 */
export function moment(time) {
    return new Date(time).toLocaleString(undefined,
        { weekday: "short", day: "numeric", month: "short", hour: "numeric", minute: "2-digit" });
}

/**
 * @param {number} hertz
 * @returns {string}
 */
export function megahertz(hertz) {
    return `${Number((hertz / 1e6).toFixed(4))} MHz`;
}

/**
 * @param {string} key such as "bad_checksum"
 * @returns {string} such as "Bad checksum"
 */
export function words(key) {
    return key.charAt(0).toUpperCase() + key.slice(1).replace(/_/g, " ");
}

/**
 * @param {string} message one of the gateway's
 * @returns {string} with a capital and a full stop; a path, a URL or a name such as rtl_tcp keeps its spelling
 */
export function sentence(message) {
    return message.replace(/^[a-z](?=[a-z]*([ ,]|: |$))/, (first) => first.toUpperCase()).replace(/([^.?])$/, "$1.");
}

export const COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
    "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"];

/**
 * @param {number} degrees
 * @returns {number} an index into COMPASS
 */
export function compassPoint(degrees) {
    return (Math.round(degrees / 360 * COMPASS.length) % COMPASS.length + COMPASS.length) % COMPASS.length;
}
