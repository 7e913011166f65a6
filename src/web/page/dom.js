/**
 * Building and updating elements. Text only ever becomes a text node, so a name from a user or
 * from the air cannot turn into markup.
 */

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | (Leaf | Leaf[])[]} Child */
/** @typedef {string | number | boolean | null | undefined | ((event: any) => unknown)} Attribute */

const HANDLERS = /** @type {const} */ (["onclick", "onsubmit", "onchange", "oninput"]);

/**
 * @param {Child[]} children
 * @returns {(Node | string)[]}
 */
function flatten(children) {
    return children.flat(2)
        .filter((child) => child !== false && child !== null && child !== undefined && child !== "")
        .map((child) => child instanceof Node ? child : String(child));
}

/**
 * Makes an element. A function becomes a handler; false, null and undefined are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, Attribute>} attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function")
            Object.assign(element, { [name]: value });
        else if (value !== false && value !== null && value !== undefined)
            element.setAttribute(name, value === true ? "" : String(value));
    }
    element.append(...flatten(children));
    return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes))
        element.setAttribute(name, String(value));
    element.append(...children);
    return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * The value of a colour in theme.css, for drawing on a canvas.
 * @param {string} name
 * @returns {string}
 */
export function themeColour(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * @param {Node} node
 * @returns {string} what must be equal for one node to be updated into another
 */
function identity(node) {
    return node instanceof Element ? `${node.nodeName} ${node.getAttribute("data-key")}` : "";
}

/**
 * @param {Node} shown
 * @param {Node} wanted
 */
function updateNode(shown, wanted) {
    if (!(shown instanceof Element && wanted instanceof Element)) {
        if (shown.nodeValue !== wanted.nodeValue)
            shown.nodeValue = wanted.nodeValue;
        return;
    }
    if (shown.hasAttribute("data-keep"))
        return;
    for (const name of shown.getAttributeNames()) {
        // Whether a <details> is open is the reader's choice.
        if (!wanted.hasAttribute(name) && name !== "open")
            shown.removeAttribute(name);
    }
    for (const { name, value } of Array.from(wanted.attributes)) {
        if (shown.getAttribute(name) !== value)
            shown.setAttribute(name, value);
    }
    if (shown instanceof HTMLElement && wanted instanceof HTMLElement)
        HANDLERS.forEach((name) => Object.assign(shown, { [name]: wanted[name] }));
    update(shown, Array.from(wanted.childNodes));
}

/**
 * Gives `parent` the wanted children while keeping the nodes that it has, so that a live update
 * disturbs no focus, typing, selection or playing audio. `data-key` tells like elements apart;
 * an element with `data-keep` is left as it is.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function update(parent, children) {
    const wanted = flatten(children).map((child) => child instanceof Node ? child : new Text(child));
    /** @type {Map<string, Node[]>} */
    const unused = new Map();
    for (const node of parent.childNodes)
        unused.set(identity(node), [...unused.get(identity(node)) ?? [], node]);

    const kept = wanted.map((node) => {
        const shown = unused.get(identity(node))?.shift();
        if (shown)
            updateNode(shown, node);
        return shown ?? node;
    });
    // Removing first means that the nodes which stay are not moved, and so keep the focus.
    for (const node of [...unused.values()].flat())
        parent.removeChild(node);
    kept.forEach((node, index) => {
        if (parent.childNodes[index] !== node)
            parent.insertBefore(node, parent.childNodes[index] ?? null);
    });
}
