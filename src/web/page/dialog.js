/** Questions and notices that stand in front of the view. */

import { byId, el } from "./dom.js";

const TOAST_MS = 4000;
const FAILURE_TOAST_MS = 10000;

/**
 * @param {unknown} error
 * @returns {string}
 */
export function messageOf(error) {
    return error instanceof Error ? error.message : String(error);
}

/** Thrown when someone closes a question that an action was waiting for. */
export class Cancelled extends Error {}

/**
 * @param {string} text
 * @param {boolean} isFailure
 */
export function toast(text, isFailure = false) {
    const note = el("p", { class: isFailure && "failure" }, text);
    byId("toast").replaceChildren(note);
    setTimeout(() => note.remove(), isFailure ? FAILURE_TOAST_MS : TOAST_MS);
}

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {import("./dom.js").Child} body
 * @property {string} action the label of the button that confirms
 * @property {(values: Record<string, string>) => Promise<unknown>} submit
 *     takes the named fields; if it throws, the dialog stays open and shows why
 */

/**
 * @param {Question} question
 * @returns {Promise<boolean>} whether it was confirmed
 */
export function ask({ title, body, action, submit }) {
    const problem = el("p", { class: "bad small", role: "alert", hidden: true });
    const confirm = el("button", { class: "primary", type: "submit" }, action);
    const dialog = el("dialog", { "aria-label": title });
    const cancel = el("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const form = el("form", { class: "stack" }, el("h2", {}, title), body, problem,
        el("div", { class: "row actions" }, cancel, confirm));
    dialog.append(form);

    form.onsubmit = async (event) => {
        event.preventDefault();
        confirm.disabled = true;
        try {
            await submit(/** @type {Record<string, string>} */ (Object.fromEntries(new FormData(form))));
            dialog.close("confirmed");
        } catch (error) {
            problem.textContent = messageOf(error);
            problem.hidden = error instanceof Cancelled;
        }
        confirm.disabled = false;
    };
    document.body.append(dialog);
    dialog.showModal();
    return new Promise((resolve) => dialog.addEventListener("close", () => {
        dialog.remove();
        resolve(dialog.returnValue === "confirmed");
    }));
}
