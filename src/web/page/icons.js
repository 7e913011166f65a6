/** Line icons on a grid of 24 by 24. */

import { svg } from "./dom.js";

const PATHS = {
    home: "M4 11l8-7 8 7v8a1 1 0 0 1-1 1h-4v-6H9v6H5a1 1 0 0 1-1-1z",
    nearby: "M12 11a1 1 0 1 0 0 2 1 1 0 0 0 0-2M8.5 8.5a5 5 0 0 0 0 7M15.5 8.5a5 5 0 0 1 0 7"
        + "M5.6 5.6a9 9 0 0 0 0 12.8M18.4 5.6a9 9 0 0 1 0 12.8",
    radio: "M3 17h3l2-5 2 5 3-12 3 12h5",
    alert: "M12 4l9 16H3zM12 10v4.5M12 17.3v.2",
    settings: "M4 7h9M17 7h3M4 17h3M11 17h9M15 5a2 2 0 1 0 0 4 2 2 0 0 0 0-4M9 15a2 2 0 1 0 0 4 2 2 0 0 0 0-4",
    check: "M5 12.5l4.5 4.5L19 7.5",
    clock: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16M12 8v4l2.5 2",
    batteryFull: "M4 8h14v8H4zM21 11v2M7.5 11v2M11 11v2M14.5 11v2",
    batteryLow: "M4 8h14v8H4zM21 11v2M7.5 11v2",
    download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
    back: "M14 6l-6 6 6 6",
};

/** @typedef {keyof typeof PATHS} IconName */

/**
 * @param {{ d: string, opacity?: number }[]} strokes
 * @returns {SVGElement}
 */
function drawing(strokes) {
    return svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
        ...strokes.map((stroke) => svg("path", stroke)));
}

/**
 * @param {IconName} name
 * @returns {SVGElement}
 */
export function icon(name) {
    return drawing([{ d: PATHS[name] }]);
}

/**
 * @param {number} lit how many of the four bars are lit
 * @returns {SVGElement}
 */
export function signalBars(lit) {
    return drawing([0, 1, 2, 3].map((bar) => ({
        d: `M${5 + 4.5 * bar} 18v-${2 + 3.4 * bar}h.8V18z`,
        opacity: bar < lit ? 1 : 0.25,
    })));
}
