/** The frame: chooses the view from the address, and keeps it up to date while somebody looks. */

import { alertsView } from "./alerts.js";
import { get, Refusal } from "./api.js";
import { messageOf } from "./dialog.js";
import { byId, el, update } from "./dom.js";
import { icon } from "./icons.js";
import { nearbyView } from "./nearby.js";
import { overviewView } from "./overview.js";
import { radioView } from "./radio.js";
import { sensorView } from "./sensor.js";
import { settingsView } from "./settings.js";

/** @typedef {import("./types.js").Status} Status */
/** @typedef {import("./types.js").View<any>} View */

const REFRESH_MS = 2000;

/** @type {{ path: string, label: string, picture: import("./icons.js").IconName, open: (argument: string) => View }[]} */
const TABS = [
    { path: "", label: "Overview", picture: "home", open: overviewView },
    { path: "nearby", label: "Nearby", picture: "nearby", open: nearbyView },
    { path: "radio", label: "Radio", picture: "radio", open: radioView },
    { path: "alerts", label: "Alerts", picture: "alert", open: alertsView },
    { path: "settings", label: "Settings", picture: "settings", open: settingsView },
];

/** @returns {{ tab: typeof TABS[0], view: View, isDrawn: boolean }} */
function openView() {
    const [, path = "", argument = ""] = location.hash.split("/");
    const tab = TABS.find((each) => each.path === path) ?? TABS[0];
    return { tab, view: (path === "sensor" ? sensorView : tab.open)(argument), isDrawn: false };
}

/**
 * A receiver keeps no sensors and no alerts.
 * @param {Status} [status]
 * @returns {typeof TABS}
 */
function tabsFor(status) {
    return status && !status.sensors ? TABS.filter(({ path }) => path === "radio" || path === "settings") : TABS;
}

let shown = openView();
let latestDraw = 0;
let timer = 0;

/** @param {Status} [status] */
function drawFrame(status) {
    /** @type {Record<string, number | undefined>} */
    const counts = { nearby: status?.sensors?.candidates, alerts: status?.alerts?.active.length };
    update(byId("tabs"), tabsFor(status).map(({ path, label, picture }) =>
        el("a", { href: `#/${path}`, "aria-current": path === shown.tab.path && "page" }, icon(picture), label,
            Boolean(counts[path]) && el("span", { class: path === "alerts" ? "count urgent" : "count" }, counts[path]))));
    if (!status)
        return;
    byId("machine").textContent = status.name;
    const headline = status.alerts?.active[0]?.event_name;
    document.title = `${headline ? `⚠ ${headline}` : shown.tab.label} · radio2mqtt`;
}

/** An answer that comes after a later draw has begun is dropped. */
async function draw() {
    clearTimeout(timer);
    const thisDraw = ++latestDraw;
    const { view } = shown;
    let trouble = "";
    try {
        /** @type {Status} */
        const status = await get("status");
        if (!tabsFor(status).includes(shown.tab))
            return location.replace("#/radio");
        const content = await view.render(status);
        if (thisDraw !== latestDraw)
            return;
        drawFrame(status);
        if (!shown.isDrawn) {
            byId("view").replaceChildren();
            scrollTo(0, 0);
        }
        shown.isDrawn = true;
        update(byId("view"), content);
        view.paint?.();
    } catch (error) {
        if (thisDraw !== latestDraw)
            return;
        trouble = error instanceof Refusal ? error.message : `${messageOf(error)} What you see may be out of date.`;
    }
    update(byId("offline"), [trouble]);
    byId("offline").hidden = !trouble;
    if (!document.hidden)
        timer = setTimeout(draw, REFRESH_MS);
}

addEventListener("hashchange", () => {
    shown.view.close?.();
    shown = openView();
    byId("view").focus({ preventScroll: true });
    draw();
});
addEventListener("stale", draw);
document.addEventListener("visibilitychange", () => document.hidden || draw());
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
drawFrame();
draw();
