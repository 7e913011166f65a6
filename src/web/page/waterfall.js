/** Draws an input's spectrum, and under it the waterfall with a mark on each burst. */

import { themeColour } from "./dom.js";

/** @typedef {import("./types.js").Spectrum} Spectrum */

/** How much of the past the waterfall shows. */
export const SPAN_MS = 30000;

const AXIS_PX = 22;
const SPECTRUM_SHARE = 0.3;
const RANGE_DB = 40; // from the noise floor to the brightest colour
const FONT = "11px system-ui, sans-serif";

/** From noise to the strongest signal; brightness rises throughout, so it reads without colour. */
const RAMP = [[10, 22, 28], [17, 62, 82], [22, 128, 132], [104, 200, 140], [250, 240, 150], [255, 255, 255]];
const READ_COLOUR = "#6ff0b4";
const UNKNOWN_COLOUR = "#ffbe55";

/**
 * @param {number} share from 0 to 1
 * @returns {number[]} red, green, blue and alpha
 */
function heat(share) {
    const place = share * (RAMP.length - 1);
    const low = Math.min(Math.floor(place), RAMP.length - 2);
    return [...RAMP[low].map((part, i) => part + (RAMP[low + 1][i] - part) * (place - low)), 255];
}

const PALETTE = Array.from({ length: RANGE_DB + 1 }, (_, db) => heat(db / RANGE_DB));

/**
 * @param {number[]} levels
 * @returns {number} the median, which a few signals do not move
 */
function floorOf(levels) {
    return [...levels].sort((a, b) => a - b)[levels.length >> 1];
}

/**
 * @typedef {object} Area
 * @property {CanvasRenderingContext2D} pen
 * @property {number} width
 * @property {number} top
 * @property {number} height
 */

/**
 * @param {Area} area
 * @param {number[]} levels
 * @param {number} bottomDb
 */
function traceLevels({ pen, width, top, height }, levels, bottomDb) {
    pen.beginPath();
    levels.forEach((level, bin) => {
        const share = Math.min(1, Math.max(0, (level - bottomDb) / (RANGE_DB + 30)));
        pen.lineTo(bin / (levels.length - 1) * width, top + height * (1 - share));
    });
}

/**
 * @param {Area} area
 * @param {Spectrum["rows"]} rows
 * @param {number} floorDb
 */
function drawSpectrum(area, rows, floorDb) {
    const { pen, width, top, height } = area;
    const bottomDb = floorDb - 10;
    const latest = rows[rows.length - 1].levels_dbfs;
    const peaks = latest.map((_, bin) => Math.max(...rows.map((row) => row.levels_dbfs[bin])));

    pen.textAlign = "left";
    for (let db = floorDb + 15; db < bottomDb + RANGE_DB + 30; db += 15) {
        const y = Math.round(top + height * (1 - (db - bottomDb) / (RANGE_DB + 30)));
        pen.fillStyle = themeColour("line");
        pen.fillRect(0, y, width, 1);
        pen.fillStyle = themeColour("soft");
        pen.fillText(`+${db - floorDb} dB`, 0, y - 3);
    }
    pen.lineWidth = 1;
    pen.strokeStyle = themeColour("warm");
    traceLevels(area, peaks, bottomDb);
    pen.stroke();

    pen.lineWidth = 1.4;
    pen.strokeStyle = themeColour("accent");
    pen.fillStyle = `${themeColour("accent")}30`;
    traceLevels(area, latest, bottomDb);
    pen.stroke();
    pen.lineTo(width, top + height);
    pen.lineTo(0, top + height);
    pen.fill();
}

/**
 * @param {Area} area
 * @param {Spectrum} spectrum
 */
function drawAxis({ pen, width, top }, { frequency_hz, sample_rate_hz }) {
    const steps = [1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6];
    const stepHz = steps.find((step) => step / sample_rate_hz * width > 72) ?? 5e6;
    const lowHz = frequency_hz - sample_rate_hz / 2;
    pen.textAlign = "center";
    pen.fillStyle = themeColour("soft");
    for (let hz = Math.ceil(lowHz / stepHz) * stepHz; hz < lowHz + sample_rate_hz; hz += stepHz) {
        const x = (hz - lowHz) / sample_rate_hz * width;
        if (x > 22 && x < width - 22) {
            pen.fillRect(Math.round(x), top, 1, 4);
            pen.fillText((hz / 1e6).toFixed(2), x, top + 16);
        }
    }
}

/**
 * A row lasts until the next begins, so that the picture keeps time however the rows arrive.
 * @param {Area} area
 * @param {Spectrum["rows"]} rows
 * @param {number} floorDb
 */
function drawRows({ pen, width, top, height }, rows, floorDb) {
    const nowMs = rows[rows.length - 1].time_ms;
    const image = new ImageData(rows[0].levels_dbfs.length, Math.round(height));
    let row = rows.length - 1;
    for (let y = 0; y < image.height; y++) {
        while (row >= 0 && rows[row].time_ms > nowMs - y / height * SPAN_MS)
            row--;
        for (let bin = 0; bin < image.width; bin++) {
            const aboveDb = row < 0 ? 0 : rows[row].levels_dbfs[bin] - floorDb + 4;
            image.data.set(PALETTE[Math.max(0, Math.min(RANGE_DB, Math.round(aboveDb)))],
                4 * (y * image.width + bin));
        }
    }
    const scratch = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
    scratch.getContext("2d")?.putImageData(image, 0, 0);
    pen.drawImage(scratch, 0, top, width, height);
}

/**
 * @param {Area} area
 * @param {Spectrum} spectrum
 */
function drawBursts({ pen, width, top, height }, { rows, bursts, sample_rate_hz }) {
    const nowMs = rows[rows.length - 1].time_ms;
    /** @type {{ x: number, y: number }[]} */
    const labelled = [];
    pen.lineWidth = 1.5;
    for (const burst of bursts) {
        const x = (0.5 + burst.offset_hz / sample_rate_hz) * width;
        const y = top + (nowMs - burst.time_ms - burst.duration_ms) / SPAN_MS * height - 3;
        const tall = burst.duration_ms / SPAN_MS * height + 6;
        pen.strokeStyle = pen.fillStyle = burst.read ? READ_COLOUR : UNKNOWN_COLOUR;
        pen.setLineDash(burst.read ? [] : [3, 2]);
        pen.strokeRect(x - 12, y, 24, tall);

        if (labelled.some((other) => Math.abs(other.x - x) < 140 && Math.abs(other.y - y) < 14))
            continue;
        labelled.push({ x, y });
        const isLeft = x > width * 0.6;
        pen.textAlign = isLeft ? "right" : "left";
        pen.fillText(burst.model ?? "unknown", x + (isLeft ? -18 : 18), y + tall / 2 + 4);
    }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Spectrum} spectrum with at least one row, oldest first
 */
export function drawWaterfall(canvas, spectrum) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const pen = canvas.getContext("2d");
    if (!pen || height === 0)
        return;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = FONT;

    const { rows } = spectrum;
    const floorDb = floorOf(rows.slice(-10).flatMap((row) => row.levels_dbfs));
    const split = Math.round(height * SPECTRUM_SHARE);
    const fall = { pen, width, top: split + AXIS_PX, height: height - split - AXIS_PX };
    drawSpectrum({ pen, width, top: 0, height: split }, rows, floorDb);
    drawAxis({ pen, width, top: split, height: AXIS_PX }, spectrum);
    pen.beginPath();
    pen.rect(0, fall.top, width, fall.height);
    pen.clip();
    drawRows(fall, rows, floorDb);
    drawBursts(fall, spectrum);
}
