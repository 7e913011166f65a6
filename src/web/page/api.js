/** Calls to the gateway. Every URL is relative, so the page works under any prefix. */

import { ask, Cancelled, messageOf, toast } from "./dialog.js";
import { el } from "./dom.js";

const TIMEOUT_MS = 15000;

/** The password is held in memory only, and is gone when the tab closes or reloads. */
const credentials = { authorization: "" };

/** The gateway answered, and said no. */
export class Refusal extends Error {}

/**
 * @param {string} route
 * @param {Record<string, string | number>} query
 * @returns {string}
 */
export function url(route, query = {}) {
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    return `api/${route}${pairs.length ? "?" : ""}${pairs.join("&")}`;
}

/**
 * @param {string} address
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function call(address, options = {}) {
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), TIMEOUT_MS);
    try {
        const response = await fetch(address, { ...options, signal: abort.signal })
            .catch(() => Promise.reject(new Error("The gateway does not answer.")));
        const answer = await response.json().catch(() => null);
        if (response.ok && answer)
            return answer;
        if (answer?.error)
            throw new Refusal(answer.error);
        throw new Error(`The gateway does not answer (HTTP ${response.status}).`);
    } finally {
        clearTimeout(timer);
    }
}

/**
 * @param {string} route
 * @param {Record<string, string | number>} query
 * @returns {Promise<any>}
 */
export function get(route, query = {}) {
    return call(url(route, query));
}

/**
 * @param {string} authorization
 * @returns {Promise<{ may_change: boolean, needs_password: boolean, reason?: string }>}
 */
export function access(authorization = credentials.authorization) {
    return call(url("access"), { headers: authorization ? { authorization } : {} });
}

/** @param {Record<string, string>} values */
async function tryPassword({ password }) {
    // Basic, because it carries any character, where a header itself takes only Latin-1.
    const bytes = new TextEncoder().encode(`:${password}`);
    const authorization = `Basic ${btoa(String.fromCharCode(...bytes))}`;
    const { may_change, reason } = await access(authorization);
    if (!may_change)
        throw new Refusal(reason);
    credentials.authorization = authorization;
}

async function obtainPermission() {
    const { may_change, needs_password, reason } = await access();
    if (may_change)
        return;
    if (!needs_password)
        throw new Refusal(reason);
    const isUnlocked = await ask({
        title: "Changes need the password",
        body: el("label", { class: "field" }, el("span", {}, "The value of web.password"),
            el("input", { name: "password", type: "password", autocomplete: "current-password", required: true })),
        action: "Unlock",
        submit: tryPassword,
    });
    if (!isUnlocked)
        throw new Cancelled();
}

/**
 * Makes a change, asking for the password first if one is needed, and has the view refreshed.
 * @param {string} route
 * @param {object} body
 * @param {string} notice what to say once it is done
 * @returns {Promise<any>}
 */
export async function change(route, body, notice) {
    await obtainPermission();
    const { authorization } = credentials;
    const answer = await call(url(route), {
        method: "POST",
        headers: { "content-type": "application/json", ...(authorization ? { authorization } : {}) },
        body: JSON.stringify(body),
    });
    toast(notice);
    dispatchEvent(new Event("stale"));
    return answer;
}

/**
 * As `change`, for a control outside a dialog: a failure is shown, not thrown.
 * @param {string} route
 * @param {object} body
 * @param {string} notice
 * @returns {Promise<boolean>} whether it was done
 */
export async function tryChange(route, body, notice) {
    try {
        await change(route, body, notice);
        return true;
    } catch (error) {
        if (!(error instanceof Cancelled))
            toast(messageOf(error), true);
        return false;
    }
}
